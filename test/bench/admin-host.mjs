// The benchmark's host, with a watch on its event loop. Any message asks for the longest turn so far.
import { longestTurn } from './longest-turn.mjs';

await import('./host.mjs');

process.removeAllListeners('message').on('message', () => process.send(longestTurn()));
