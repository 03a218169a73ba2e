// Importing this starts a watch on the event loop.
import { existsSync, readFileSync } from 'node:fs';

// On a busy machine a turn also lasts while others run, so the thread's own CPU time is taken too.
// Only Linux tells it; elsewhere the collector's helper threads count as well.
const SCHEDULE = '/proc/thread-self/schedstat';
const cpuTime = existsSync(SCHEDULE)
  ? () => Number.parseInt(readFileSync(SCHEDULE, 'latin1')) / 1e6
  : () => (process.cpuUsage().user + process.cpuUsage().system) / 1000;

// The target allows one JSON.parse of the body, so the longest of a turn is counted apart.
let parsing = 0;
const { parse } = JSON;
JSON.parse = (text, reviver) => {
  if (!(text?.length > 2 ** 20)) return parse(text, reviver);
  const start = cpuTime();
  try {
    return parse(text, reviver);
  } finally {
    parsing = Math.max(parsing, cpuTime() - start);
  }
};

const nothing = () => ({ wall: 0, cpu: 0, parse: 0, heap: 0 });
let longest = nothing();
let last = { wall: performance.now(), cpu: cpuTime() };
function note() {
  const now = { wall: performance.now(), cpu: cpuTime() };
  longest = {
    wall: Math.max(longest.wall, now.wall - last.wall),
    cpu: Math.max(longest.cpu, now.cpu - last.cpu - parsing),
    parse: Math.max(longest.parse, parsing),
    heap: Math.max(longest.heap, process.memoryUsage().heapUsed / 2 ** 20),
  };
  [last, parsing] = [now, 0];
}
setInterval(note, 2).unref();

/** The longest turn and the largest heap since the last call. */
export function longestTurn() {
  note();
  const found = longest;
  longest = nothing();
  return found;
}
