// What a change would do to the sampled requests. The rule sets fall into three groups: those that
// would go, those that would come, and the rest. The rest are asked only where the first two differ.
// A rule set that uses a changed list both goes and comes.

import { mapInSlices, Slices } from '../base/runtime/slices.js';
import { ActiveRuleSets } from '../engine/rule-index/active-rule-sets.js';
import { compileRuleSet } from '../engine/rule-index/compiled-rule-set.js';
import type { Engine } from '../engine/validator/engine.js';
import type { Violation } from '../language/components/errors.js';
import type { ListOverlay } from '../language/lists/lists.js';
import type { LoadedRuleSet } from '../language/rule-sets/load-rule-set.js';
import { fixedDigestOf } from './fixed-digest.js';
import type { CallRecord, Sample } from './records.js';
import { Replay, type RuleSetGroup } from './replay.js';

const EXAMPLES_OF_EACH = 10;
/** Requests that are replayed side by side, so that components' waits overlap without flooding them. */
const AT_ONCE = 16;
/** After this, a component is taken to be down, and the remaining requests count as unknown. */
const PATIENCE_MS = 30_000;

type Change = 'newlyRefused' | 'newlyPassed' | 'unknown';

export interface Example extends Omit<CallRecord, 'id' | 'revision'> {
  readonly change: Change;
  /** Those that it would get or, if it would pass, those that it gets now. */
  readonly violations: readonly Violation[];
}

type Impact = Record<Change | 'sampled', number> & {
  readonly examples: Example[];
  /** The members of `$context` of which unknown requests lack a part that was needed. */
  notKept?: string[];
};

interface Proposal {
  readonly drafts: readonly LoadedRuleSet[];
  readonly remove: readonly string[];
  readonly lists: ListOverlay;
  /** The last revision that changed this rule set or one of its lists. */
  readonly revisionOf: (ruleSet: LoadedRuleSet) => number;
}

export async function impactOf(
  proposal: Proposal,
  samples: AsyncIterable<string>,
  engine: Engine,
): Promise<Impact> {
  const groups = await groupsFor(proposal, engine);
  const slices = new Slices();
  const impact: Impact = { sampled: 0, newlyRefused: 0, newlyPassed: 0, unknown: 0, examples: [] };
  const end = performance.now() + PATIENCE_MS;
  const settle = async (replays: readonly Replay[]) => {
    const changes = await Promise.all(
      replays.map(async (replay) => (performance.now() > end ? UNKNOWN : changeOf(replay, groups))),
    );
    changes.forEach((found, i) => {
      impact.sampled++;
      if (found?.change === 'unknown' && replays[i]!.notKept.size > 0)
        impact.notKept = [...new Set([...(impact.notKept ?? []), ...replays[i]!.notKept])].sort();
      if (!found || ++impact[found.change] > EXAMPLES_OF_EACH) return;
      const { at, handler, route, scopes, payload, context } = replays[i]!.sample;
      impact.examples.push({ ...found, at, handler, route, scopes, payload, context });
    });
  };
  const waiting: Replay[] = [];
  for await (const text of samples) {
    await slices.pause();
    if (waiting.push(new Replay(JSON.parse(text) as Sample, engine, slices)) === AT_ONCE)
      await settle(waiting.splice(0));
  }
  await settle(waiting);
  return impact;
}

type Groups = Record<'going' | 'coming' | 'staying', RuleSetGroup>;
type Found = Pick<Example, 'change' | 'violations'>;

const UNKNOWN: Found = { change: 'unknown', violations: [] };

async function changeOf(
  replay: Replay,
  { going, coming, staying }: Groups,
): Promise<Found | undefined> {
  const [before, after] = [await replay.judge(going), await replay.judge(coming)];
  if (before.outcome === after.outcome && after.outcome !== 'unknown') return undefined;
  const rest = await replay.judge(staying);
  if (rest.outcome === 'refused') return undefined;
  if ([before, after, rest].some(({ outcome }) => outcome === 'unknown')) return UNKNOWN;
  return after.outcome === 'refused'
    ? { change: 'newlyRefused', violations: after.violations }
    : { change: 'newlyPassed', violations: before.violations };
}

async function groupsFor(
  { drafts, remove, lists, revisionOf }: Proposal,
  engine: Engine,
): Promise<Groups> {
  const live = engine.active;
  const [going, coming] = [new ActiveRuleSets(), new ActiveRuleSets()];
  const changed = new Set([...remove, ...drafts.map(({ name }) => name)]);
  await mapInSlices([...changed], (name) => going.set('stored', name, live.stored.get(name)));
  await mapInSlices(drafts, (draft) => {
    if (draft.mode === 'enforce') coming.set('stored', draft.name, compileRuleSet(draft));
  });
  const isFixed = (ruleSet: LoadedRuleSet) => live.fixed.get(ruleSet.name)?.ruleSet === ruleSet;
  const isReplaced = (ruleSet: LoadedRuleSet) => changed.has(ruleSet.name) && !isFixed(ruleSet);
  const usesDraftList = (ruleSet: LoadedRuleSet) => ruleSet.lists.some((name) => lists.has(name));
  for (const origin of lists.size > 0 ? (['fixed', 'stored'] as const) : [])
    await mapInSlices([...live[origin]], ([name, compiled]) => {
      if (!usesDraftList(compiled.ruleSet) || isReplaced(compiled.ruleSet)) return;
      for (const group of [going, coming]) group.set(origin, name, compiled);
    });

  const comesWithDeploy = (ruleSet: LoadedRuleSet) =>
    isFixed(ruleSet) || ruleSet.lists.some((name) => engine.lists.get(name)?.kind === 'fixed');
  const sawSample: RuleSetGroup['sawSample'] = (ruleSet, { revision, fixedDigest }) =>
    revisionOf(ruleSet) <= revision &&
    (!comesWithDeploy(ruleSet) || fixedDigest === fixedDigestOf(engine));
  return {
    going: { ruleSets: going, sawSample },
    coming: { ruleSets: coming, lists, sawSample: () => false },
    staying: {
      ruleSets: live,
      sawSample,
      excludes: (ruleSet) => isReplaced(ruleSet) || usesDraftList(ruleSet),
    },
  };
}
