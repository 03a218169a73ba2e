import { once } from 'node:events';
import { printable } from '../base/json/quote.js';
import { describeFault, type FileFault } from '../language/rule-sets/read-rule-files.js';

const COLOURS = { red: 31, green: 32, yellow: 33, dim: 2 };
const PROGRESS_AFTER_MS = 500;
const BAR_WIDTH = 30;

type Colour = keyof typeof COLOURS;

/** Bad usage or unreadable input: the command ends with exit code 2. */
export class UsageError extends Error {}

export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${count.toLocaleString('en-US')} ${count === 1 ? noun : nouns}`;
}

/** All output goes through here, so that no text from a file can steer the terminal. */
export class Terminal {
  private buffer = '';
  private drawnAt = performance.now() + PROGRESS_AFTER_MS;
  private barShown = false;

  /** For scripts, standard output holds JSON Lines alone. */
  constructor(readonly forScripts = false) {}

  /** A line for people. */
  line(text: string, colour?: Colour): void {
    if (!this.forScripts) this.buffer += `${paint(text, colour, process.stdout)}\n`;
  }

  /** A line for scripts. */
  record(value: object): void {
    if (this.forScripts) this.json(printable(JSON.stringify(value)));
  }

  /** JSON text that is known to be printable. */
  json(text: string): void {
    this.buffer += `${text}\n`;
  }

  warn(text: string): void {
    this.toErrors(`warning: ${text}`, 'yellow');
  }

  error(text: string): void {
    this.exitWith(2);
    this.toErrors(text, 'red');
  }

  fault(fault: FileFault): void {
    this.error(describeFault(fault));
  }

  /** The worst code wins. It is set at once, in case the reader of the output goes away. */
  exitWith(code: 1 | 2): void {
    process.exitCode = Math.max(Number(process.exitCode ?? 0), code);
  }

  /** `fraction` is undefined where the size of the input is unknown. */
  progress(fraction: number | undefined, count: number): void {
    const now = performance.now();
    if (!process.stderr.isTTY || now < this.drawnAt + 100) return;
    this.drawnAt = now;
    this.barShown = true;
    const filled = Math.round(Math.min(1, fraction ?? 0) * BAR_WIDTH);
    const bar =
      fraction === undefined
        ? ''
        : `[${'#'.repeat(filled).padEnd(BAR_WIDTH, '-')}] ${Math.floor(fraction * 100)}% `;
    process.stderr.write(`\r${bar}${plural(count, 'payload')}`);
  }

  async flush(): Promise<void> {
    if (!this.write()) await once(process.stdout, 'drain');
  }

  private write(): boolean {
    const text = this.buffer;
    if (text === '') return true;
    this.buffer = '';
    if (process.stdout.isTTY) this.clearBar();
    return process.stdout.write(text);
  }

  private toErrors(text: string, colour: Colour): void {
    this.write();
    this.clearBar();
    process.stderr.write(`${paint(text, colour, process.stderr)}\n`);
  }

  clearBar(): void {
    if (this.barShown) process.stderr.write('\r\u001b[K');
    this.barShown = false;
  }
}

function paint(text: string, colour: Colour | undefined, stream: NodeJS.WriteStream): string {
  const plain = printable(text);
  const coloured = colour && stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  return coloured ? `\u001b[${COLOURS[colour]}m${plain}\u001b[0m` : plain;
}
