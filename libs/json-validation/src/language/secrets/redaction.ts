// Says which places are secret as far as that can be said without a payload. secrets.ts does the rest.

import { SyntaxFault } from '../../base/issues/issue.js';
import { parsedText } from '../../base/issues/options.js';
import { isList } from '../../base/json/json-value.js';
import { quote } from '../../base/json/quote.js';
import {
  isCardName,
  isNumberName,
  isSecretName,
  maskByName,
  type Mask,
} from '../../base/json/secret-names.js';
import type { Zod } from '../../base/libraries/libraries.js';
import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import type { Condition } from '../conditions/condition.js';
import { children, obstructed } from '../paths/follow.js';
import { parsePath } from '../paths/parse-path.js';
import {
  sourceOf,
  type Path,
  type Root,
  type Search,
  type Step,
  type Visitor,
} from '../paths/path.js';
import { Unreadable, withValue, type Place } from '../paths/place.js';
import { asSearch, present } from '../paths/searches.js';
import { comparisonsIn } from './comparisons.js';
import { longestMatch, namePatternOf, namesIn, type NamePattern } from './name-pattern.js';

/** A path from the body or the context. Unlike a rule's, it does not depend on an element. */
export interface SecretPath {
  readonly path: Path;
  readonly pattern: NamePattern;
}

export function redactOption(z: Zod) {
  return z
    .union([z.literal('all'), z.array(parsedText(z, (text) => parsePath(text).text))], {
      error: ({ errors }) =>
        errors?.[1]?.find(({ code }) => code === 'custom')?.message ??
        "must be 'all' or a list of paths",
    })
    .default([]);
}

export function revealOption(z: Zod) {
  const path = parsedText(z, (text) => {
    const { steps, looksUp } = parsePath(text);
    if (!looksUp && steps.every(({ kind }) => kind !== 'compute')) return text;
    throw new SyntaxFault(
      `invalid path ${quote(text)}: it must have no function, \`~\`, \`^\` or type test`,
    );
  });
  return z.array(path, 'must be a list of paths').default([]);
}

export class Redaction {
  static readonly BY_NAME = Redaction.of({});

  static of({
    redact = [],
    reveal = [],
  }: {
    redact?: readonly string[] | 'all';
    reveal?: readonly string[];
  }): Redaction {
    const parse = (text: string) => ({
      path: parsePath(text),
      pattern: namePatternOf(parsePath(text)),
    });
    return new Redaction(
      redact === 'all',
      redact === 'all' ? [] : redact.map(parse).map(lenient),
      reveal.map(parse),
      [],
    );
  }

  /** `redacted` wins over `revealed`, and that over `compared` and over the names. */
  private constructor(
    readonly hidesAll: boolean,
    readonly redacted: readonly SecretPath[],
    readonly revealed: readonly SecretPath[],
    /** What rules compare with a secret. */
    readonly compared: readonly SecretPath[],
    /** For the answer to the sender, if that hides less: only enforced rule sets may change it. */
    readonly inResponse?: Redaction,
  ) {}

  /** Whether names alone say what is secret, so that nothing has to be followed through a payload. */
  get isByName(): boolean {
    return !this.hidesAll && this.redacted.length === 0 && this.compared.length === 0;
  }

  /** The paths that these conditions compare with a secret. */
  comparedIn(conditions: readonly Condition[]): SecretPath[] {
    return comparisonsIn(conditions).flatMap((sides) => {
      const isSecret = sides.map(({ path, pattern }) => this.isSecret(path.root, namesIn(pattern)));
      // A length or a sum does not give away what it is made from.
      const isPlain = ({ path }: SecretPath) =>
        path.steps.every((step) => step.kind !== 'compute' || step.gathers);
      return isSecret.includes(true)
        ? sides.filter((side, i) => !isSecret[i] && isPlain(side)).map(lenient)
        : [];
    });
  }

  /** The same, with these paths secret too. `enforced`: those of them that enforced rule sets compare. */
  with(compared: readonly SecretPath[], enforced = compared): Redaction {
    const distinct = new Map(compared.map((one) => [one.path.text, one]));
    const inResponse = enforced.length < compared.length ? this.with(enforced) : undefined;
    return new Redaction(
      this.hidesAll,
      this.redacted,
      this.revealed,
      [...distinct.values()],
      inResponse,
    );
  }

  /** Whether a value under these names may be secret, even if it is missing. */
  isSecret(root: Root, names: readonly string[]): boolean {
    const matched = (paths: readonly SecretPath[]) =>
      paths.reduce(
        (most, { path, pattern }) =>
          sourceOf(path.root) === sourceOf(root)
            ? Math.max(most, longestMatch(pattern, names))
            : most,
        -1,
      );
    if (this.hidesAll || matched(this.redacted) >= 0) return true;
    const revealed = matched(this.revealed);
    const card = names.findIndex(isCardName);
    return (
      matched(this.compared) > revealed ||
      names.some(
        (name, i) =>
          i >= revealed && (isSecretName(name) || (card >= 0 && card < i && isNumberName(name))),
      )
    );
  }

  /** For an object that a rule holds, which stands at no place in the payload. */
  readonly literalMask: Mask = (container, key) =>
    maskByName(container, key) ||
    this.redacted.some(({ pattern }) => namesIn(pattern).at(-1) === key);
}

function lenient({ path, pattern }: SecretPath): SecretPath {
  return { path: throughLists(path), pattern };
}

/** A list in place of an object, or the reverse, is a common reason for a refusal, and must uncover nothing. */
export function throughLists(path: Path): Path {
  const steps = path.steps.map((step): Step => {
    if (step.kind === 'wildcard' || step.kind === 'index') {
      const read = asSearch(step);
      // One value in place of a list counts as its element.
      const search: Search = (from, evaluation, visitor) =>
        read(from, evaluation, visitor) ||
        (!isList(from.value) && from.value !== undefined && visitor(from));
      return { kind: 'search', search };
    }
    if (step.kind !== 'name') return step;
    const read = present(step);
    const search = (
      from: Place,
      evaluation: EvaluationContext,
      visitor: Visitor,
      depth = 0,
    ): boolean => {
      if (!isList(from.value)) return read(from, evaluation, visitor);
      return evaluation.reaches(depth)
        ? children(from, evaluation, (child) =>
            child.value instanceof Unreadable
              ? visitor(child)
              : search(child, evaluation, visitor, depth + 1),
          )
        : visitor(withValue(from, obstructed(evaluation)));
    };
    return { kind: 'search', search };
  });
  return { ...path, steps, strictWildcards: false };
}
