import { mapInSlices, Slices } from '../../base/runtime/slices.js';
import type { RuleSet } from '../../language/rule-sets/rule-set.js';
import type { Replica } from '../../storage/replica.js';
import type { RuleSetWriter, Write } from '../../storage/rule-set-writer.js';
import type { Revision } from '../../storage/rule-set.repository.js';
import { NotStoredError } from '../../storage/store-errors.js';

export interface WriteOptions {
  /** Throw `RevisionConflictError` unless the rule set is at this revision. 0: unless there is none. */
  ifRevision?: number;
  author?: string;
}

/**
 * Manages the stored rule sets from code, with the same checks as the admin API. A write is in force
 * on this instance when it resolves, and rejects with `InvalidRuleSetError` if it has faults.
 */
export class RuleSetService {
  /** @internal */
  constructor(
    private readonly replica: Replica,
    private readonly writer: RuleSetWriter,
  ) {}

  /** By name, as they were saved. */
  async list(): Promise<RuleSet[]> {
    await this.replica.refresh();
    return mapInSlices(await this.replica.ruleSets.list(), ({ source }) => structuredClone(source));
  }

  async get(name: string): Promise<RuleSet | undefined> {
    await this.replica.refresh();
    return structuredClone(this.replica.ruleSets.get(name)?.source);
  }

  /** Rejects with `RevisionConflictError` if the name holds a different rule set, or a fixed one. */
  async create(ruleSet: RuleSet, options?: WriteOptions): Promise<Revision> {
    await this.replica.refresh();
    const loaded = await this.writer.loadOne(ruleSet);
    const [made] = await this.writer.create([loaded], toWrite(options));
    return made ?? (await this.writer.newest(loaded.name))!;
  }

  /** Adds or replaces. */
  async save(ruleSet: RuleSet, options?: WriteOptions): Promise<Revision> {
    await this.replica.refresh();
    return (await this.writer.save(await this.writer.loadOne(ruleSet), toWrite(options))).revision;
  }

  /** Gives the revision that records the deletion, or undefined if there was nothing to delete. */
  async remove(name: string, options?: WriteOptions): Promise<Revision | undefined> {
    try {
      return await this.writer.remove(name, toWrite(options));
    } catch (error) {
      if (error instanceof NotStoredError) return undefined;
      throw error;
    }
  }

  /** Newest first. */
  async revisions(name: string): Promise<Revision[]> {
    const slices = new Slices();
    const all: Revision[] = [];
    for await (const revision of this.writer.history(name)) {
      all.push(revision);
      await slices.pause();
    }
    return all;
  }

  /** Saves an earlier revision's content as a new revision. */
  rollback(name: string, revision: number, options?: WriteOptions): Promise<Revision> {
    return this.writer.rollback(name, revision, toWrite(options));
  }
}

function toWrite({ ifRevision, author }: WriteOptions = {}): Write {
  return {
    author,
    precondition: ifRevision === undefined ? undefined : (revision) => revision === ifRevision,
  };
}
