import {
  RuleSetRepository,
  toRevisions,
  type Revision,
  type RuleSetChange,
} from './rule-set.repository.js';

/** Keeps rule sets until the process ends. The default. */
export class InMemoryRuleSetRepository extends RuleSetRepository {
  /** Revision n is at n - 1, as JSON text, so that no caller can change it. */
  private readonly log: { name: string; text: string }[] = [];
  private readonly numbers = new Map<string, number[]>();
  private readonly listeners: (() => void)[] = [];

  async commit(changes: readonly RuleSetChange[], author?: string): Promise<Revision[]> {
    const revisions = toRevisions(changes, author, this.log.length, (name) =>
      this.numbers.get(name)?.at(-1),
    );
    const records = revisions.map((revision) => ({
      name: revision.name,
      text: JSON.stringify(revision),
    }));
    for (const record of records) {
      if (!this.numbers.has(record.name)) this.numbers.set(record.name, []);
      this.numbers.get(record.name)!.push(this.log.push(record));
    }
    for (const listener of this.listeners) setImmediate(listener);
    return revisions;
  }

  async changesSince(revision: number): Promise<Revision[]> {
    const names = new Set(this.log.slice(Math.max(0, revision)).map(({ name }) => name));
    const newest = Array.from(names, (name) => this.numbers.get(name)!.at(-1)!);
    return newest.sort((a, b) => a - b).map((number) => this.read(number));
  }

  async history(name: string): Promise<Revision[]> {
    return (this.numbers.get(name) ?? []).map((number) => this.read(number)).reverse();
  }

  /** Several applications in one process may share it. */
  override async open(onChange: () => void): Promise<void> {
    this.listeners.push(onChange);
  }

  private read(number: number): Revision {
    return JSON.parse(this.log[number - 1]!.text) as Revision;
  }
}
