// Looks for values that meet a goal. Each variable starts with all its samples. Tests that must hold
// strike samples out, and where there is a choice, the narrowest one is tried first.

import { isContainer, isList } from '../../base/json/json-value.js';
import { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import { DEFAULT_LIMITS } from '../../base/runtime/limits.js';
import { accepts, type Goal, type GoalGroup, type ValueGoal } from './goal.js';
import { samplesOf, type Boundaries } from './samples.js';
import { UNREADABLE, type Variable } from './variable.js';

/** The samples that are left, for each variable that has been tested. */
export type Domains = ReadonlyMap<
  string,
  { readonly variable: Variable; readonly values: readonly unknown[] }
>;

type Solution =
  | { readonly kind: 'found'; readonly domains: Domains }
  /** `blamed`: the variable that ran out of values, if it was always the same one. */
  | { readonly kind: 'impossible'; readonly blamed: Variable | undefined }
  | { readonly kind: 'unknown' };

/** Samples that one search may test, which takes a few milliseconds. */
const EFFORT = 50_000;

export function solve(goal: Goal): Solution {
  return new Solver(goal).run((solver) => solver.meet([goal], new Map()));
}

/** What the tests that must all hold leave of each variable, without trying any choice. */
export function narrow(goal: Goal): Domains | undefined {
  const solution = new Solver(goal).run((solver) => {
    const domains = new Map();
    return solver.require([goal], domains) && domains;
  });
  return solution.kind === 'found' ? solution.domains : undefined;
}

type OpenDomains = Map<string, { variable: Variable; values: readonly unknown[] }>;

class Solver {
  private readonly evaluation = new EvaluationContext(undefined, DEFAULT_LIMITS);
  private readonly boundaries = new Map<string, Boundaries[]>();
  private readonly samples = new Map<string, readonly unknown[]>();
  private readonly blamed = new Map<string, Variable>();
  private effort = EFFORT;

  constructor(goal: Goal) {
    this.collect(goal);
  }

  run(start: (solver: Solver) => Domains | undefined): Solution {
    const domains = this.effort > 0 ? start(this) : undefined;
    if (this.effort <= 0 || this.evaluation.exhausted) return { kind: 'unknown' };
    if (domains) return { kind: 'found', domains };
    const [blamed, another] = this.blamed.values();
    return { kind: 'impossible', blamed: another ? undefined : blamed };
  }

  meet(goals: readonly Goal[], given: Domains): Domains | undefined {
    const domains = new Map(given);
    this.effort -= goals.length + domains.size;
    const choices = this.require(goals, domains);
    if (!choices || this.effort <= 0) return undefined;
    const [narrowest, ...others] = choices
      .map(({ parts }) => parts.filter((part) => this.isPossible(part, domains)))
      .sort((a, b) => a.length - b.length);
    if (!narrowest) return domains;
    const later = others.map((parts): Goal => ({ kind: 'any', parts }));
    for (const part of narrowest) {
      const found = this.meet([part, ...later], domains);
      if (found || this.effort <= 0) return found;
    }
    return undefined;
  }

  /** Applies the tests that must hold. Gives the choices that remain, or undefined at a contradiction. */
  require(goals: readonly Goal[], domains: OpenDomains): GoalGroup[] | undefined {
    const choices: GoalGroup[] = [];
    const apply = (goal: Goal): boolean => {
      if (goal.kind === 'all') return goal.parts.every(apply);
      if (goal.kind !== 'value') return choices.push(goal) > 0;
      const { variable } = goal;
      const values = this.left(goal, domains);
      domains.set(variable.id, { variable, values });
      return values.length > 0;
    };
    return goals.every(apply) && this.holdersFit(domains) ? choices : undefined;
  }

  private collect(goal: Goal): void {
    this.effort--;
    if (goal.kind !== 'value') return goal.parts.forEach((part) => this.collect(part));
    const { variable, boundaries } = goal;
    this.effort -= 4 * boundaries.values.length;
    if (!this.boundaries.get(variable.id)?.push(boundaries))
      this.boundaries.set(variable.id, [boundaries]);
  }

  private left(goal: ValueGoal, domains: Domains): readonly unknown[] {
    const { variable } = goal;
    const values = domains.get(variable.id)?.values ?? this.samplesFor(variable);
    if ((this.effort -= values.length) <= 0) return [];
    const left = values.filter((value) => accepts(goal, value, this.evaluation));
    if (left.length === 0) this.blamed.set(variable.id, variable);
    return left;
  }

  private isPossible(goal: Goal, domains: Domains): boolean {
    if (goal.kind === 'value') return this.left(goal, domains).length > 0;
    this.effort--;
    return goal.parts[goal.kind === 'all' ? 'every' : 'some']((part) =>
      this.isPossible(part, domains),
    );
  }

  /** A value that must be there needs an object or a list around it. */
  private holdersFit(domains: OpenDomains): boolean {
    for (const { variable, values } of domains.values()) {
      for (const holder of values[0] === undefined ? [] : variable.holders) {
        const domain = domains.get(holder.id);
        this.effort -= domain?.values.length ?? 1;
        const left = domain?.values.filter(
          (value) =>
            isContainer(value) && isList(value) === holder.isList && Object.keys(value).length > 0,
        );
        if (!domain || !left) continue;
        domains.set(holder.id, { ...domain, values: left });
        if (left.length > 0) continue;
        this.blamed.set(holder.id, domain.variable);
        return false;
      }
    }
    return true;
  }

  private samplesFor({ id, isComputed }: Variable): readonly unknown[] {
    if (!this.samples.has(id))
      this.samples.set(id, [
        ...samplesOf(this.boundaries.get(id)!),
        ...(isComputed ? [UNREADABLE] : []),
      ]);
    return this.samples.get(id)!;
  }
}
