// What a rule set can come to on one handler, for requests that have only what the handler declares.
// Members that it lacks are missing, its method and its route are known, and the rest may be anything.

import { isGroup, type Condition } from '../../language/conditions/condition.js';
import type { Route } from '../../language/paths/route.js';
import { NOTHING } from '../shapes/shape.js';
import { fixedValue, kept, type Group, type Reach } from './reach.js';
import type { Survey } from './survey.js';
import { canTry, expressionOf, TRIAL_WORK, truthWith } from './trial.js';
import type { Leaf, Use } from './uses.js';

/** The least and the most that a truth can be: 0 is false, 1 is true, and between is undecidable. */
type Span = readonly [least: number, most: number];

interface LeafFinding {
  readonly span: Span;
  readonly isUnsure: boolean;
}

const EITHER: Span = [0, 1];
const exactly = (truth: boolean | undefined): Span =>
  truth === undefined ? [0.5, 0.5] : [+truth, +truth];
const opposite = ([least, most]: Span): Span => [1 - most, 1 - least];
/** Hosts put such things into their own context, for matchers to tell handlers apart by. */
const NAMES_HANDLER = /method|route|path|url|handler|operation|action/i;
/** With these, an expression can come to a result without a value that it reads. */
const TAKES_MISSING = /\.\?|\[\?/;

export class Outlook {
  /** The reads of missing members for which a rule may fail, each with the step that finds nothing. */
  readonly lacking = new Map<Use, Route>();
  private isUnsure = false;

  private constructor(
    private readonly survey: Survey,
    private readonly reach: Reach,
    readonly group: Group,
    /** Shared by all groups, and kept by what a leaf can tell of a handler. */
    private readonly findings: Map<Leaf, Map<string, LeafFinding>>,
  ) {}

  /** One for each group of handlers that the rule set cannot tell apart. None, if that is too much work. */
  static all(survey: Survey, reach: Reach): Outlook[] {
    const routes = [...new Set(survey.uses.map(({ route }) => route))];
    const steps = routes.reduce((sum, { depth }) => sum + depth, 0);
    if (!survey.affords(steps * reach.handlers.length)) return [];
    const findings = new Map<Leaf, Map<string, LeafFinding>>();
    return reach.groupsFor(routes).map((group) => new Outlook(survey, reach, group, findings));
  }

  /** False also where the matchers may tell handlers apart in a way that cannot be followed. */
  applies(): boolean {
    this.isUnsure = false;
    return this.span(this.survey.ruleSet.matchers)[1] > 0 && !this.isUnsure;
  }

  alwaysFails(): boolean {
    return this.span(this.survey.ruleSet.rules)[1] < 1;
  }

  private span(condition: Condition): Span {
    if (isGroup(condition)) {
      const spans = condition.children.map((child) => this.span(child));
      const [pick, start] = condition.kind === 'all' ? [Math.min, 1] : [Math.max, 0];
      const side = (end: 0 | 1) => spans.reduce((most, span) => pick(most, span[end]), start);
      return condition.kind === 'none' ? opposite([side(0), side(1)]) : [side(0), side(1)];
    }
    const leaf = this.survey.leaves.get(condition);
    if (!leaf || !this.survey.affords(leaf.uses.length)) return this.unsure();
    if (!('body' in condition)) return this.blame(leaf, this.keptLeaf(leaf));
    if (!this.deadEnd(leaf.self)) return condition.pick ? EITHER : this.span(condition.body);
    return this.blame(leaf, exactly(condition.kind === 'each'));
  }

  private keptLeaf(leaf: Leaf): Span {
    const key = leaf.uses
      .map(({ route }) => this.reach.columnAt(route).kinds[this.group.index])
      .join();
    const wasUnsure = this.isUnsure;
    const { span, isUnsure } = kept(
      kept(this.findings, leaf, () => new Map<string, LeafFinding>()),
      key,
      () => {
        this.isUnsure = false;
        return { span: this.leaf(leaf), isUnsure: this.isUnsure };
      },
    );
    this.isUnsure = wasUnsure || isUnsure;
    return span;
  }

  private leaf(leaf: Leaf): Span {
    const { uses, self, condition } = leaf;
    const known: [Route, unknown][] = [];
    const others: Use[] = [];
    for (const use of uses) {
      const end = this.deadEnd(use.route);
      const value = fixedValue(this.group.handlers[0]!, use.route);
      if (end ?? value) known.push([end ?? use.route, end ? undefined : value]);
      else others.push(use);
      if (!end && !value && this.mayNameHandler(use.route)) this.isUnsure = true;
    }
    if (known.length === 0) return uses.length === 1 ? this.byDeclaredValues(uses[0]!) : EITHER;
    if (!canTry(leaf, !!this.deadEnd(self)) || !this.survey.affords(TRIAL_WORK))
      return this.unsure();
    const text = expressionOf(leaf);
    if (text !== undefined) return this.expression(leaf, text, known, others);

    const end = this.deadEnd(self);
    if (others.some(({ route }) => route === self)) return EITHER;
    // Without the list, there is no value to test.
    if (
      end &&
      condition.path.many &&
      self.line.slice(end.depth).some(({ kind }) => kind !== 'name')
    )
      return 'quantifier' in condition && condition.quantifier === 'some' ? exactly(false) : EITHER;
    const operands = others.map(({ route, hints }) => [route, hints.types ? ['a'] : 'a'] as const);
    return exactly(truthWith(leaf, [...operands, ...known]));
  }

  private expression(leaf: Leaf, text: string, known: [Route, unknown][], read: Use[]): Span {
    const above = new Set(known.flatMap(([{ line }]) => line.slice(1)));
    const others = read.filter(({ route }) => !above.has(route));
    const takesMissing = TAKES_MISSING.test(text);
    // Reading what is left out is an error, so a result that is reached anyway does not depend on it.
    const isSure =
      !/\bnow\b/.test(text) &&
      others.every(({ hints, route }) => !takesMissing && !hints.presence && route.depth > 0);
    const truth = truthWith(leaf, known);
    if (isSure && (truth !== undefined || others.length === 0)) return exactly(truth);
    const needed = leaf.uses.find(
      ({ route, hints, polarity }) =>
        polarity.isAlone &&
        (hints.presence ? polarity.sign > 0 : !takesMissing) &&
        this.deadEnd(route),
    );
    if (!needed) return isSure ? EITHER : this.unsure();
    const span: Span = [0, needed.hints.presence ? 0 : 0.5];
    return leaf.polarity.sign > 0 ? span : opposite(span);
  }

  /** A matcher on a discriminator leaves out the handlers that declare other values for it. */
  private byDeclaredValues({ route, hints, inRule, leaf }: Use): Span {
    if (inRule || !hints.equals || hints.optional) return EITHER;
    const shape = this.reach.columnAt(route).shapes[this.group.index]!;
    if (shape.values().length === 0 || !this.survey.affords(hints.equals.length)) return EITHER;
    if (hints.equals.some((value) => shape.allows(value, hints.ignoreCase))) return EITHER;
    return expressionOf(leaf) ? this.unsure() : exactly(!!hints.negated);
  }

  private blame({ uses, polarity }: Leaf, span: Span): Span {
    if (polarity.sign > 0 ? span[1] === 1 : span[0] === 0) return span;
    for (const use of uses) {
      const end = use.inRule && this.deadEnd(use.route);
      if (end) this.lacking.set(use, end);
    }
    return span;
  }

  private mayNameHandler({ isInBody, key, line }: Route): boolean {
    const name = line[1]?.key ?? '';
    const isData = name === 'request' ? line.length > 3 : this.reach.host?.facts.has(name);
    return !isInBody && !isData && NAMES_HANDLER.test(key);
  }

  private unsure(): Span {
    this.isUnsure = true;
    return EITHER;
  }

  private deadEnd(route: Route): Route | undefined {
    if (this.reach.columnAt(route).shapes[this.group.index] !== NOTHING) return undefined;
    return this.deadEnd(route.parent!) ?? route;
  }
}
