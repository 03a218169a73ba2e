import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { journey } from './journey.js';

void journey(new ExpressAdapter()).then(() => journey(new FastifyAdapter()));
