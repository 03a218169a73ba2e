// Puts the results of conditions into words. Every value that a message quotes passes through here,
// so this is where secrets are kept out.

import { isNothing, member, scalarText, withoutDate } from '../../base/json/json-value.js';
import { cut, describeType, jsonPrefix, quote, show } from '../../base/json/quote.js';
import { HIDDEN, masked } from '../../base/json/secret-names.js';
import { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import { wantedLanguages } from '../../base/text/languages.js';
import type { Failure, Inspection } from '../conditions/check.js';
import { isGroup, type Condition, type Label } from '../conditions/condition.js';
import { follow, locate } from '../paths/follow.js';
import { sourceOf, type Path } from '../paths/path.js';
import {
  bodyPlace,
  formatPath,
  formatPointer,
  isInBody,
  namesTo,
  NOT_LOADED,
  sourceAt,
  sourcePlace,
  topOf,
  Unreadable,
  within,
  withValue,
  type Place,
} from '../paths/place.js';
import { namePatternOf, namesIn } from '../secrets/name-pattern.js';
import { Redaction, throughLists } from '../secrets/redaction.js';
import { Secrets } from '../secrets/secrets.js';
import type { ConditionResult } from './condition-result.js';

const PATH_LENGTH = 160;
const SUMMARY_LENGTH = 360;
const OWN_LENGTH = 1000;
/** The elements of a long list are alike, so the first ones stand for all. */
const SAMPLE = 100;

/** The words for one checked document. */
export class Wording {
  readonly secrets: Secrets;
  private inspected: { real: EvaluationContext; masked?: EvaluationContext } | undefined;
  private languages: readonly string[] | undefined;
  private copies: Map<object, unknown> | undefined;
  private plainer: Wording | undefined;

  /** `document`: where the checked document stands in the real body, if it is not the whole of it. */
  constructor(
    private readonly evaluation: EvaluationContext,
    private readonly redaction = Redaction.BY_NAME,
    private readonly document?: Place,
  ) {
    const { body, context, ownContext } = evaluation;
    this.secrets = new Secrets(
      redaction,
      document ? [body, topOf(document).value] : [body],
      context === ownContext ? [context] : [context, ownContext],
    );
  }

  /** The words for the sender, which no audited rule set has a say in. */
  get inResponse(): Wording {
    const { inResponse } = this.redaction;
    return inResponse
      ? (this.plainer ??= new Wording(this.evaluation, inResponse, this.document))
      : this;
  }

  /** Where a result stands. A path that had to hold for only some value is left as written. */
  path({ condition, place, many }: ConditionResult): string {
    if (!many || !('path' in condition)) return formatPath(this.real(place));
    const { text, root } = condition.path;
    const written = text.trim().replace(/^(?![$@[])/, '.');
    if (sourceOf(root) !== 'body') return written;
    const start = root === 'element' ? place : bodyPlace(undefined);
    return formatPath(this.real(start)) + written.replace(/^[$@]/, '');
  }

  pointer({ branchesAt, place }: ConditionResult): string {
    return formatPointer(this.real(branchesAt ?? place));
  }

  /** Where the checked document itself stands. */
  get root(): { path: string; pointer: string } {
    const place = this.real(bodyPlace(undefined));
    return { path: formatPath(place), pointer: formatPointer(place) };
  }

  /** Whether a value is secret or, if it is missing, would be. `operand` is what it is compared with. */
  isSecret(place: Place, operand?: Place): boolean {
    if (operand && this.isSecret(operand)) return true;
    const isThere = place.value !== undefined && !(place.value instanceof Unreadable);
    return isThere ? this.secrets.covers(this.real(place)) : this.wouldBeSecret(place);
  }

  /** A rule's own message if `label` has one, and else one sentence on why the result is not true. */
  message(
    result: ConditionResult,
    label = result.condition.label,
    path = this.path(result),
  ): string {
    const { condition, place, children, obstacle } = result;
    // An expression has one language, so the rule's own translation goes before it.
    const own =
      this.translation(condition.label) === undefined &&
      condition.kind === 'field' &&
      !children &&
      !obstacle &&
      condition.check.expression?.message(this.inspect(place));
    if (own) return cut(own, OWN_LENGTH);
    const text = this.textOf(label);
    return text === undefined ? this.describe(result, path) : this.fill(text, label, result, path);
  }

  /** A rule's own message, in the reader's language if it has that. Its braces are not yet filled. */
  textOf(label: Label): string | undefined {
    return this.translation(label) ?? label.message;
  }

  /** All inspections of one document share one allowance of visits. */
  inspect(place: Place): Inspection {
    const { evaluation } = this;
    const inspected = (this.inspected ??= { real: evaluation.withOwnTotal() });
    // A fact that is not loaded stays so in the copy, where it would otherwise pass for an object.
    const mask = (at: Place) =>
      at.value !== undefined && this.isSecret(at)
        ? HIDDEN
        : masked(
            at.value,
            this.secrets.mask,
            (this.copies ??= new Map([[NOT_LOADED, NOT_LOADED]])),
          );
    const maskedSubject = () => {
      inspected.masked ??= new EvaluationContext(
        mask(bodyPlace(evaluation.body)),
        evaluation.limits,
        mask(sourcePlace('context', evaluation)),
        evaluation.now,
      );
      inspected.masked.lists = evaluation.lists;
      if (evaluation.provided)
        inspected.masked.provided ??= {
          own: mask(withValue(sourcePlace('context', evaluation), evaluation.ownContext)),
        };
      return { value: mask(place), evaluation: inspected.masked };
    };
    return {
      real: { value: withoutDate(place.value), evaluation: inspected.real },
      holdsSecret: (path) => this.holdsSecret(path, place, inspected.real),
      // The copy is made only for those who ask.
      get masked() {
        return maskedSubject();
      },
    };
  }

  private translation({ messages }: Label): string | undefined {
    if (!messages) return undefined;
    this.languages ??= wantedLanguages(this.evaluation.language?.());
    return messages.get(this.languages.find((tag) => messages.has(tag)) ?? '');
  }

  /** `below`: more names, under the place. */
  private wouldBeSecret(place: Place, below: readonly string[] = []): boolean {
    return (
      this.secrets.hidesAll ||
      [place, this.real(place)].some((at) =>
        this.redaction.isSecret(sourceAt(place), [...namesTo(at), ...below]),
      )
    );
  }

  private holdsSecret(path: Path, self: Place, evaluation: EvaluationContext): boolean {
    const start = locate({ ...path, steps: [] }, self, evaluation);
    let [count, isFound] = [0, false];
    follow(throughLists(path), self, evaluation, (place) => {
      isFound =
        this.isSecret(place) || jsonPrefix(place.value, 2000, this.secrets.mask).includes(HIDDEN);
      return isFound || ++count === SAMPLE;
    });
    return isFound || this.wouldBeSecret(start, namesIn(namePatternOf(path)));
  }

  private describe(result: ConditionResult, fullPath: string): string {
    const { condition, obstacle, firstSeen } = result;
    const path = cut(fullPath, PATH_LENGTH);
    if (result.children) return this.summarise(result, path);
    if (obstacle) return `${path} cannot be checked: ${obstacle}`;
    if (condition.kind === 'custom')
      return result.answer?.message ?? `${path} does not meet \`${condition.label.id}\``;
    if (firstSeen)
      return `Value of ${path} must be unique, but repeats ${cut(formatPath(this.real(firstSeen)), PATH_LENGTH)}`;
    const failure = this.failure(result, path);
    if (condition.kind === 'field') return condition.check.describe(failure);
    const isGiven = condition.kind === 'unique' && condition.path.many;
    return `Value of ${path} must be ${isGiven ? 'given' : 'an array'}${failure.but}`;
  }

  private failure({ place, operand, keys = [], truth }: ConditionResult, path: string): Failure {
    const value = withoutDate(place.value);
    const secret = this.isSecret(place, operand);
    const hidden = secret || !isInBody(place);
    const quoted = hidden ? HIDDEN : quote(value, this.secrets.mask);
    const type = truth === undefined && !isNothing(value) ? ` (${describeType(value)})` : '';
    return {
      path,
      value,
      operand: withoutDate(operand?.value),
      keys: keys.map((key) => ({
        path: cut(formatPath(this.real(key)), PATH_LENGTH),
        value: withoutDate(key.value),
      })),
      truth: truth === undefined ? undefined : false,
      hidden,
      expected: (literal) => (secret ? undefined : quote(literal, this.redaction.literalMask)),
      quoted,
      but: value === undefined ? ', but is missing' : hidden ? '' : `, but is ${quoted}${type}`,
      inspect: () => this.inspect(place),
      quotedOperand:
        operand && !secret && isInBody(operand)
          ? quote(operand.value, this.secrets.mask)
          : undefined,
    };
  }

  /** `{path}` and `{value}` describe the payload. Any other name is a field of the rule. */
  private fill(
    message: string,
    { fields }: Label,
    { condition, place, operand, many }: ConditionResult,
    path: string,
  ): string {
    return message.replace(/\{(\w+)\}/g, (placeholder, name: string) => {
      if (name === 'path') return cut(path, PATH_LENGTH);
      if (condition.kind === 'field' && condition.check.listFields?.includes(name)) return HIDDEN;
      if (name !== 'value') {
        const text = [condition.label.fields, fields]
          .map((own) => scalarText(member(own, name)))
          .find((one) => one !== undefined);
        return text === undefined || name === 'message' ? placeholder : show(text);
      }
      const isMissing = place.value === undefined || place.value instanceof Unreadable || many;
      if (!isInBody(place) || (!isMissing && this.isSecret(place, operand))) return HIDDEN;
      return isMissing ? '(missing)' : show(place.value, this.secrets.mask);
    });
  }

  private summarise(result: ConditionResult, path: string): string {
    const { condition, obstacle } = result;
    const failed = result.children!.filter(({ truth }) => truth !== true).slice(0, 3);
    const reasons = () => failed.map((child) => this.message(child)).join('; ');
    if (!result.collective) return cut(reasons(), SUMMARY_LENGTH);

    if (condition.kind === 'none') {
      const undecided =
        result.truth === undefined
          ? ` (undecidable: ${obstacle ?? 'a value has the wrong type'})`
          : '';
      const parts = condition.children.slice(0, 5).map(nameOf).join(', ');
      return (
        cut(`${path} must meet none of: ${parts}`, SUMMARY_LENGTH - undecided.length) + undecided
      );
    }
    const subject = isGroup(condition)
      ? `${path} must meet at least one alternative`
      : result.many
        ? `${path} must find at least one value${failed.length > 0 ? ' that passes' : ''}`
        : `At least one element of ${path} must pass`;
    return cut(failed.length > 0 ? `${subject}: ${reasons()}` : subject, SUMMARY_LENGTH);
  }

  private real(place: Place): Place {
    return this.document ? within(this.document, place) : place;
  }
}

function nameOf(condition: Condition): string {
  const { id } = condition.label;
  if ('path' in condition) return `${id} on ${cut(condition.path.text, PATH_LENGTH)}`;
  return isGroup(condition)
    ? `${id} (${condition.children.slice(0, 3).map(nameOf).join(', ')})`
    : id;
}
