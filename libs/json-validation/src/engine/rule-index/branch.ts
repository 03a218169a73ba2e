// A branch joins the two halves of a key: the field that is read, and the lookup in which its value
// finds what is filed there.

import { COST } from '../../base/runtime/costs.js';
import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import { UNKNOWN, type View } from '../../language/conditions/views.js';
import { makePath, sourceOf, type DirectStep } from '../../language/paths/path.js';
import type { Source } from '../../language/paths/place.js';
import { compileReader } from '../compiler/compiler.js';
import { isPlain, type IndexKey } from './index-keys.js';
import { opensList, visitValues, type FieldStep } from './list-values.js';
import { ExactLookup } from './lookups/exact.js';
import { IntervalLookup } from './lookups/interval.js';
import { Hits, type Lookup } from './lookups/lookup.js';
import { PrefixLookup } from './lookups/prefix.js';

const LOOKUPS: Record<IndexKey['lookup'], new <Target>() => Lookup<Target>> = {
  exact: ExactLookup,
  prefix: PrefixLookup,
  interval: IntervalLookup,
};

const MANY_TRIES = 16;

export class Branch<Target> {
  // `declare` has each field stored once, so that the optimiser knows its type on the request path.
  declare readonly id: string;
  /** The ids of the keys that lead here, and this one's. */
  declare readonly used: readonly string[];
  declare readonly lookup: Lookup<Target>;
  /** For a plain key, one look in this map with what `read` gives does the work of `find`. */
  declare readonly direct: ReadonlyMap<unknown, Target> | undefined;
  /** The field's value or, if it lies in lists, the value that its steps start from. */
  declare readonly read: (evaluation: EvaluationContext) => unknown;
  declare private readonly listSteps: readonly FieldStep[] | undefined;
  declare private readonly view: View | undefined;

  constructor(
    key: IndexKey,
    usedBefore: readonly string[],
    private readonly isAudited: boolean,
  ) {
    const { id, root, steps } = key;
    this.id = id;
    this.used = [...usedBefore, id];
    const lookup = (this.lookup = new LOOKUPS[key.lookup]<Target>());
    this.direct = lookup instanceof ExactLookup && isPlain(key) ? lookup.targets : undefined;
    this.listSteps = steps.some(opensList) ? steps : undefined;
    if (!this.listSteps) this.read = compileReader(makePath('', root, steps as DirectStep[]));
    else this.read = READERS[sourceOf(root)];
    this.view = key.view;
  }

  /** What the payload's values find. If one of them cannot be looked up, that is everything. */
  find(evaluation: EvaluationContext): Hits<Target> {
    const hits = new Hits<Target>();
    const value = this.read(evaluation);
    if (this.direct) {
      this.lookup.find(value, hits);
      return hits;
    }
    // The branch does the work of its rule sets' matchers, and has the visits of one of them.
    evaluation.restart(this.isAudited, 0);
    hits.areMet = this.listSteps
      ? visitValues(value, this.listSteps, 0, evaluation, this, hits)
      : this.visit(value, evaluation, hits);
    if (!hits.areMet) this.lookup.findAll(hits);
    return hits;
  }

  visit(value: unknown, evaluation: EvaluationContext, hits: Hits<Target>): boolean {
    const seen = this.view ? this.view(value, evaluation) : value;
    if (seen === UNKNOWN) return false;
    hits.tries = 0;
    this.lookup.find(seen, hits);
    // To find most rule sets again for each value of a list costs more than to try them all once.
    if (this.listSteps && hits.tries > MANY_TRIES + this.lookup.size / 2) return false;
    return evaluation.charge(1 + hits.tries * COST.lookup);
  }
}

const READERS: Record<Source, (evaluation: EvaluationContext) => unknown> = {
  body: ({ body }) => body,
  context: ({ context }) => context,
};
