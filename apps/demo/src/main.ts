import { Logger } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { AppModule } from './app.module.js';

// Without a token, development mode opens the admin API to callers on this machine.
if (process.env.RULES_TOKEN === undefined) process.env.NODE_ENV ||= 'development';

const app = await NestFactory.create(AppModule);
app.enableShutdownHooks();
await app.listen(process.env.PORT ?? 3000, '127.0.0.1');
Logger.log(`Console: ${await app.getUrl()}/jsonvalidation/ui`, 'Demo');
