// The interpreter defines what a condition tree means. Compiled code and the index are only quicker
// ways to the same answers.

import {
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
import { isList, isNothing, withoutDate } from '../json/json-value.js';
import { children, follow, locate } from '../paths/follow.js';
import { Unreadable, type Place } from '../paths/place.js';
import { fingerprint } from '../runtime/equality.js';
import type { EvaluationContext } from '../runtime/evaluation-context.js';
import { not, or, type Truth } from '../runtime/truth.js';
import type { ConditionResult } from './condition-result.js';
import { Fold, type Recording } from './fold.js';

export interface AnswerSource {
  /** Gives a component's answer, or undefined while it is awaited. */
  get(condition: Custom, element: Place): ComponentAnswer | undefined;
}

type Into = ConditionResult[] | undefined;

export interface InterpreterOptions extends Partial<Recording> {
  /** Without it no component is asked, and each counts as undecidable. */
  readonly answers?: AnswerSource;
  /** A component that failed takes the result that favours the request. */
  readonly excusing?: boolean;
}

/** Evaluates a condition tree, and can say why it came out as it did. */
export class Interpreter implements Recording {
  readonly thorough: boolean;
  room: number;
  /** Answers met so far that are still awaited. */
  waits = 0;
  private lastObstacle: string | undefined;

  constructor(
    private readonly evaluation: EvaluationContext,
    private readonly options: InterpreterOptions = {},
  ) {
    this.thorough = options.thorough ?? false;
    this.room = options.room ?? 0;
  }

  /** Given `into`, leaves there the result of a condition that is not true, or of any if thorough. */
  evaluate(condition: Condition, element: Place, into?: ConditionResult[]): Truth {
    switch (condition.kind) {
      case 'field':
      case 'each':
      case 'some':
        return this.overPath(condition, element, into);
      case 'unique':
        return this.unique(condition, element, into);
      case 'custom':
        return this.custom(condition, element, into);
      default:
        return this.group(condition, element, into);
    }
  }

  private group(condition: Group, element: Place, into: Into): Truth {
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
    const { evaluation } = this;
    if (!condition.path.many)
      return this.at(condition, locate(condition.path, element, evaluation), element, into);
    const fold = new Fold(condition.quantifier === 'every', true, this, !!into);
    follow(condition.path, element, evaluation, (place) =>
      fold.add(this.at(condition, place, element, fold.into)),
    );
    return this.close(fold, condition, element, into, true);
  }

  private at(condition: Field | Elements, place: Place, element: Place, into: Into): Truth {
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
    let operand = operandPath && locate(operandPath, element, evaluation);
    if (operand?.value instanceof Unreadable) {
      const reason = `its operand cannot be read: ${operand.value.reason}`;
      if (value !== undefined) return this.untested(condition, place, into, reason);
      operand = undefined;
    }
    evaluation.obstacle = undefined;
    const truth = test(value, argument, evaluation, withoutDate(operand?.value));
    if (truth === undefined && evaluation.obstacle)
      return this.untested(condition, place, into, evaluation.obstacle);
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
    if (!evaluation.spend(list.length * weightOf(condition)))
      return this.untested(condition, parent, into, evaluation.obstacle);
    const fold = new Fold(condition.kind === 'each', true, this, !!into);
    for (let key = 0; key < list.length; key++) {
      const truth = evaluation.exhausted
        ? undefined
        : this.element(condition, { value: list[key], parent, key }, fold.into);
      if (fold.add(truth) || (truth === undefined && evaluation.exhausted)) break;
    }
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
      return this.leaf(condition, place, to, true);
    };
    const visitor = (place: Place) => fold.add(note(place, fold.into));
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
