import { mapInSlices, Slices } from '../base/runtime/slices.js';
import { BATCH_ROWS, batches } from './batches.js';
import { isListKey } from './reserved-names.js';
import {
  HISTORY_PAGE,
  LOG_PAGE,
  RuleSetRepository,
  toRevisions,
  type LogRow,
  type Revision,
  type RuleSetChange,
} from './rule-set.repository.js';
import { commitDeadline } from './timeouts.js';
import { Turns } from './turns.js';

/** Keeps rule sets until the process ends. The default. */
export class InMemoryRuleSetRepository extends RuleSetRepository {
  /** Revision n is at n - 1, as JSON text, so that no caller can change it. */
  private readonly log: (LogRow & { text: string })[] = [];
  private readonly numbers = new Map<string, number[]>();
  private readonly listeners: (() => void)[] = [];
  /** A long commit is appended in slices, and must not be read in between. */
  private readonly logTurns = new Turns();

  commit(changes: readonly RuleSetChange[], author?: string): Promise<Revision[]> {
    const checkDeadline = commitDeadline(changes.length);
    return this.logTurns.take(async () => {
      const revisions = await toRevisions(changes, author, this.log.length, (name) =>
        this.numbers.get(name)?.at(-1),
      );
      const texts = await mapInSlices(revisions, (revision) => JSON.stringify(revision));
      checkDeadline();
      await mapInSlices(revisions, ({ ruleSet, ...row }, i) => {
        const numbers = this.numbers.get(row.name) ?? [];
        const existed = numbers.length > 0 && !this.log[numbers.at(-1)! - 1]!.isDeletion;
        this.numbers.set(row.name, numbers);
        numbers.push(
          this.log.push({ ...row, isDeletion: ruleSet === null, existed, text: texts[i]! }),
        );
      });
      for (const listener of this.listeners) setImmediate(listener);
      return revisions;
    });
  }

  changesSince(revision: number): Promise<Revision[]> {
    return this.logTurns.take(async () => {
      const slices = new Slices();
      const newest: Revision[] = [];
      for (let number = Math.max(0, revision) + 1; number <= this.log.length; number++) {
        await slices.pause();
        if (this.numbers.get(this.log[number - 1]!.name)!.at(-1) === number)
          newest.push(this.read(number));
      }
      return newest;
    });
  }

  history(name: string): Promise<Revision[]> {
    return this.logTurns.take(() =>
      mapInSlices((this.numbers.get(name) ?? []).toReversed(), (number) => this.read(number)),
    );
  }

  /** @internal */
  override [HISTORY_PAGE](name: string, before: number, limit: number): Promise<Revision[]> {
    return this.logTurns.take(async () => {
      const numbers = this.numbers.get(name) ?? [];
      const end = numbers.findLastIndex((number) => number < before) + 1;
      const wanted = numbers.slice(Math.max(0, end - Math.min(limit, BATCH_ROWS)), end).reverse();
      const [page = []] = batches(wanted, (number) => this.log[number - 1]!.text.length);
      return page.map((number) => this.read(number));
    });
  }

  /** @internal */
  override [LOG_PAGE](before: number, limit: number): Promise<LogRow[]> {
    return this.logTurns.take(async () => {
      const end = Math.min(before - 1, this.log.length);
      const rows = this.log.slice(Math.max(0, end - limit), end).reverse();
      return rows.map((row) =>
        row.isDeletion && row.existed && isListKey(row.name)
          ? { ...row, header: this.read(row.revision - 1).ruleSet }
          : row,
      );
    });
  }

  /** Several applications in one process may share it. */
  override async open(onChange: () => void): Promise<void> {
    this.listeners.push(onChange);
  }

  private read(number: number): Revision {
    return JSON.parse(this.log[number - 1]!.text) as Revision;
  }
}
