import { ExpressAdapter } from '@nestjs/platform-express';
import { journey } from './journey.js';

void journey(new ExpressAdapter());
