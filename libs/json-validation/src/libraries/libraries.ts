import { z } from 'zod';

export type Zod = typeof z;

export const zod = (): Zod => z;
