// The interpreter defines what a condition tree means. Compiled code and the index are only quicker
// ways to the same answers.

import { isList, isNothing, member, withoutDate } from '../../base/json/json-value.js';
import { COST } from '../../base/runtime/costs.js';
import { fingerprint } from '../../base/runtime/equality.js';
import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import { not, or, type Truth } from '../../base/runtime/truth.js';
import {
  ignoresElement,
  isGroup,
  isWaived,
  weightOf,
  type ComponentAnswer,
  type Condition,
  type Custom,
  type Elements,
  type Field,
  type Group,
  type Unique,
} from '../conditions/condition.js';
import { children, follow, locate, obstructed } from '../paths/follow.js';
import type { Path } from '../paths/path.js';
import { Unreadable, withValue, type Place } from '../paths/place.js';
import { columnOf, placeIn, type Column } from './column.js';
import type { ConditionResult } from './condition-result.js';
import { Fold, type Recording } from './fold.js';

export interface AnswerSource {
  /** Gives a component's answer, or undefined while it is awaited. */
  get(condition: Custom, element: Place): ComponentAnswer | undefined;
}

/** Why a condition that reads facts is undecidable. */
export interface Lack {
  readonly excusedAs: boolean;
  readonly isAwaited: boolean;
  /** False if the fact could be had, but not in time for so many documents. */
  readonly isExcusable: boolean;
  /** The payload is refused anyway, so the fact was never loaded. */
  readonly isSpared: boolean;
}

export interface FactSource {
  /** Undefined if the condition has all the facts that it reads. */
  lackOf(condition: Condition): Lack | undefined;
}

type Into = ConditionResult[] | undefined;

/** What a condition came to, and what that did to the recording. */
interface Known {
  readonly truth: Truth;
  readonly results: Into;
  readonly room: number;
  readonly used: number;
  readonly waits: number;
}

interface InterpreterOptions extends Partial<Recording> {
  /** Without it no component is asked, and each counts as undecidable. */
  readonly answers?: AnswerSource;
  readonly facts?: FactSource | undefined;
  /** A component or fact that failed takes the result that favours the request. */
  readonly excusing?: boolean;
  /** It is called for each element of a list. */
  readonly inLoop?: boolean;
}

/** Evaluates a condition tree, and can say why it came out as it did. */
export class Interpreter implements Recording {
  readonly thorough: boolean;
  room: number;
  /** Answers met so far that are still awaited. */
  waits = 0;
  private loops: number;
  private lastObstacle: string | undefined;

  constructor(
    private readonly evaluation: EvaluationContext,
    private readonly options: InterpreterOptions = {},
  ) {
    this.thorough = options.thorough ?? false;
    this.room = options.room ?? 0;
    this.loops = options.inLoop ? 1 : 0;
  }

  /** Given `into`, leaves there the result of a condition that is not true, or of any if thorough. */
  evaluate(condition: Condition, element: Place, into?: ConditionResult[]): Truth {
    if (isGroup(condition)) return this.group(condition, element, into);
    if (condition.kind === 'custom') return this.custom(condition, element, into);
    const kept = into?.length ?? 0;
    const { room } = this;
    const truth =
      this.loops > 0 && ignoresElement(condition)
        ? this.once(condition, element, into)
        : this.located(condition, element, into);
    const lack = truth === undefined ? this.options.facts?.lackOf(condition) : undefined;
    if (!lack) return truth;
    if (lack.isSpared || (this.options.excusing && lack.isExcusable)) {
      into?.splice(kept);
      this.room = room;
      return lack.excusedAs;
    }
    if (lack.isAwaited) this.waits++;
    return undefined;
  }

  private located(condition: Field | Unique | Elements, element: Place, into: Into): Truth {
    return condition.kind === 'unique'
      ? this.unique(condition, element, into)
      : this.overPath(condition, element, into);
  }

  /** Inside a loop, what does not depend on the element is worked out once. */
  private once(condition: Field | Unique | Elements, element: Place, into: Into): Truth {
    const memo = this.evaluation.once(condition, (): { known?: Known } => ({}));
    const { known } = memo;
    if (known && (!into || (known.results && known.room >= this.room))) {
      this.waits += known.waits;
      if (into) {
        into.push(...known.results!);
        this.room -= known.used;
      }
      return known.truth;
    }
    const { room, waits } = this;
    const results: Into = into && [];
    const truth = this.located(condition, element, results);
    into?.push(...results!);
    memo.known = { truth, results, room, used: room - this.room, waits: this.waits - waits };
    return truth;
  }

  /** `repeated`: it may be asked for again, for another value. */
  private locate(path: Path, element: Place, repeated = this.loops > 0): Place {
    const { evaluation } = this;
    if (path.chain || path.readsElement || !repeated) return locate(path, element, evaluation);
    return evaluation.once(path, () => locate(path, element, evaluation));
  }

  private group(condition: Group, element: Place, into: Into): Truth {
    this.evaluation.charge(1 + condition.children.length * COST.child);
    const fold = new Fold(condition.kind === 'all', false, this, !!into);
    const negated = condition.kind === 'none';
    for (const child of condition.children) {
      if (
        fold.add(this.evaluate(child, element, negated && !this.thorough ? undefined : fold.into))
      )
        break;
    }
    if (negated) fold.truth = not(fold.truth);
    return this.close(fold, condition, element, into);
  }

  private overPath(condition: Field | Elements, element: Place, into: Into): Truth {
    if (!condition.path.many)
      return this.at(condition, this.locate(condition.path, element), element, into);
    const fold = new Fold(condition.quantifier === 'every', true, this, !!into);
    const isPlain = condition.kind === 'field' && !condition.check.operandPath && !this.thorough;
    const column = isPlain && columnOf(condition.path);
    if (column) this.overColumn(condition, column, element, fold);
    else this.overValues(condition, condition.path, element, fold);
    return this.close(fold, condition, element, into, true);
  }

  private overValues(condition: Field | Elements, path: Path, element: Place, fold: Fold): void {
    const { evaluation } = this;
    follow(
      path,
      element,
      evaluation,
      (place) => fold.add(this.at(condition, place, element, fold.into)) || !evaluation.charge(1),
    );
  }

  /** Gives the results of `overValues` at the same cost in visits, in less time. */
  private overColumn(condition: Field, column: Column, element: Place, fold: Fold): void {
    const { evaluation } = this;
    const parent = locate(condition.path, element, evaluation);
    const list = parent.value;
    if (!isList(list)) return this.overValues(condition, column.rest, parent, fold);
    if (!evaluation.spend(list.length, list.length * COST.element)) {
      fold.add(this.at(condition, withValue(parent, obstructed(evaluation)), element, fold.into));
      return;
    }
    const { test, argument } = condition.check;
    const { names } = column;
    const cost = 1 + names.length * COST.step;
    for (let key = 0; key < list.length; key++) {
      let value = list[key];
      for (let i = 0; i < names.length; i++) value = member(value, names[i]!);
      value = withoutDate(value);
      evaluation.obstacle = undefined;
      const truth = isWaived(condition, value) || test(value, argument, evaluation, undefined);
      if (truth !== true)
        this.tested(
          condition,
          placeIn(column, { value: list[key], parent, key }),
          fold.into,
          truth,
        );
      // One more value that holds changes nothing where all must.
      const isDone = !(truth === true && fold.needsAll) && fold.add(truth);
      if (!evaluation.charge(isDone ? cost - 1 : cost) || isDone) return;
    }
  }

  private at(condition: Field | Elements, place: Place, element: Place, into: Into): Truth {
    if (condition.kind === 'field' && condition.check.keyPaths)
      return this.keyed(condition, place, element, into);
    if (place.value instanceof Unreadable) {
      const decided =
        condition.kind === 'field' &&
        condition.check.falseIfUnreadable &&
        place.value.cause !== 'hidden';
      return this.untested(condition, place, into, place.value.reason, decided ? false : undefined);
    }
    return condition.kind === 'field'
      ? this.field(condition, place, element, into)
      : this.list(condition, place, into);
  }

  private field(condition: Field, place: Place, element: Place, into: Into): Truth {
    const { evaluation } = this;
    const { test, argument, operandPath } = condition.check;
    const value = withoutDate(place.value);
    if (isWaived(condition, value)) return this.leaf(condition, place, into, true);
    const operand =
      operandPath && this.locate(operandPath, element, this.loops > 0 || condition.path.many);
    let other = withoutDate(operand?.value);
    if (other instanceof Unreadable) {
      if (value !== undefined)
        return this.untested(condition, place, into, `its operand cannot be read: ${other.reason}`);
      // No test of a missing value depends on its operand.
      other = undefined;
    }
    evaluation.obstacle = undefined;
    const truth = test(value, argument, evaluation, other);
    return this.tested(condition, place, into, truth, operand);
  }

  /** To a table, what cannot be read has a wrong type, and so matters only if a cell looks at it. */
  private keyed(condition: Field, place: Place, element: Place, into: Into): Truth {
    const { evaluation } = this;
    const { test, argument, keyPaths } = condition.check;
    const keys = keyPaths!.map((path) => this.locate(path, element));
    const [value, ...values] = [place, ...keys].map((one) => withoutDate(one.value));
    evaluation.obstacle = undefined;
    const truth = evaluation.charge(keys.length)
      ? test(value, argument, evaluation, values)
      : undefined;
    let obstacle: string | undefined;
    if (truth === undefined) {
      const unread = [value, ...values].find((one) => one instanceof Unreadable);
      const whose = unread === value ? '' : 'a value that picks its row cannot be read: ';
      this.lastObstacle = obstacle = evaluation.obstacle ?? (unread && whose + unread.reason);
    }
    if (!this.wants(into, truth)) return truth;
    return this.keep(into, { condition, truth, place, keys, obstacle });
  }

  private tested(condition: Field, place: Place, into: Into, truth: Truth, operand?: Place): Truth {
    const { obstacle } = this.evaluation;
    if (truth === undefined && obstacle) return this.untested(condition, place, into, obstacle);
    return this.wants(into, truth) ? this.keep(into, { condition, truth, place, operand }) : truth;
  }

  private list(condition: Elements, parent: Place, into: Into): Truth {
    const { evaluation } = this;
    const list = parent.value;
    if (!isList(list))
      return this.leaf(
        condition,
        parent,
        into,
        isNothing(list) ? condition.kind === 'each' : undefined,
      );
    if (!evaluation.spend(list.length * weightOf(condition), list.length))
      return this.untested(condition, parent, into, evaluation.obstacle);
    const fold = new Fold(condition.kind === 'each', true, this, !!into);
    this.loops++;
    for (let key = 0; key < list.length; key++) {
      const truth = evaluation.exhausted
        ? undefined
        : this.element(condition, { value: list[key], parent, key }, fold.into);
      if (fold.add(truth) || (truth === undefined && evaluation.exhausted)) break;
    }
    this.loops--;
    return this.close(fold, condition, parent, into);
  }

  private element({ pick, body }: Elements, place: Place, into: Into): Truth {
    if (!pick) return this.group(body, place, into);
    const { waits } = this;
    const parts: Into = into && this.thorough ? [] : undefined;
    const picked = this.group(pick, place, parts);
    // A component is not asked about an element that an awaited matcher may yet leave out.
    if (picked !== false && this.waits > waits) return undefined;
    const truth = picked === false || or(not(picked), this.group(body, place, parts ?? into));
    if (parts) into?.push({ condition: body, truth, place, children: parts });
    return truth;
  }

  private unique(condition: Unique, element: Place, into: Into): Truth {
    const { evaluation } = this;
    const { many } = condition.path;
    const start = many ? element : locate(condition.path, element, evaluation);
    const refuse = (place: Place, to: Into): Truth => {
      if (place.value instanceof Unreadable)
        return this.untested(condition, place, to, place.value.reason);
      return this.leaf(
        condition,
        place,
        to,
        isNothing(place.value) ? isWaived(condition, place.value) : undefined,
      );
    };
    if (!many && !isList(start.value)) return refuse(start, into);

    const fold = new Fold(true, true, this, !!into);
    const seen = new Map<string, Place>();
    const note = (place: Place, to: Into): Truth => {
      const { value } = place;
      if (value instanceof Unreadable || (many && isNothing(value))) return refuse(place, to);
      const key = fingerprint(value ?? null, evaluation, condition.ignoreCase);
      if (key === undefined) return this.untested(condition, place, to, evaluation.obstacle);

      const firstSeen = seen.get(key);
      if (firstSeen)
        return to ? this.keep(to, { condition, truth: false, place, firstSeen }) : false;
      seen.set(key, place);
      evaluation.charge(COST.uniqueValue);
      return this.leaf(condition, place, to, true);
    };
    const visitor = (place: Place) => fold.add(note(place, fold.into)) || evaluation.exhausted;
    if (many) follow(condition.path, element, evaluation, visitor);
    else children(start, evaluation, visitor);
    return this.close(fold, condition, start, into, many);
  }

  private custom(condition: Custom, element: Place, into: Into): Truth {
    const { answers, excusing } = this.options;
    if (!answers || this.evaluation.exhausted)
      return this.leaf(condition, element, into, undefined);
    const answer = answers.get(condition, element);
    if (!answer) this.waits++;
    const truth =
      answer?.error && !answer.certain && excusing ? condition.excusedAs : answer?.truth;
    if (!this.wants(into, truth)) return truth;
    return this.keep(into, { condition, truth, place: answer?.place ?? element, answer });
  }

  private wants(into: Into, truth: Truth): into is ConditionResult[] {
    return into !== undefined && (truth !== true || this.thorough);
  }

  private keep(into: ConditionResult[], result: ConditionResult): Truth {
    into.push(result);
    if (!this.thorough) this.room--;
    return result.truth;
  }

  private leaf(condition: Condition, place: Place, into: Into, truth: Truth): Truth {
    if (truth === undefined) this.lastObstacle = undefined;
    return this.wants(into, truth) ? this.keep(into, { condition, truth, place }) : truth;
  }

  private untested(
    condition: Condition,
    place: Place,
    into: Into,
    obstacle: string | undefined,
    truth?: false,
  ): Truth {
    this.lastObstacle = obstacle;
    return into ? this.keep(into, { condition, truth, place, obstacle }) : truth;
  }

  private close(fold: Fold, condition: Condition, place: Place, into: Into, many = false): Truth {
    // A loop that the limit cut short has not seen every value.
    if (this.evaluation.exhausted && fold.truth === fold.needsAll && !isGroup(condition))
      fold.truth = undefined;
    fold.close();
    const { truth, omitted } = fold;
    if (this.wants(into, truth)) {
      const obstacle = truth === undefined ? this.lastObstacle : undefined;
      into.push({
        condition,
        truth,
        place,
        children: fold.children,
        omitted,
        collective: !fold.needsAll,
        many,
        obstacle,
        branchesAt:
          many && 'path' in condition ? locate(condition.path, place, this.evaluation) : undefined,
      });
    }
    return truth;
  }
}
