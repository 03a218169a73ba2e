// Decides which values of one payload must not be shown.

import { parsedText } from '../issues/options.js';
import { isList } from '../json/json-value.js';
import { isSecretName, maskByName, type Mask } from '../json/secret-names.js';
import type { Zod } from '../libraries/libraries.js';
import { children, follow, obstructed } from '../paths/follow.js';
import { parsePath } from '../paths/parse-path.js';
import { makePath, type Path, type Search, type Step, type Visitor } from '../paths/path.js';
import { bodyPlace, isKeyName, Unreadable, withValue, type Place } from '../paths/place.js';
import { asSearch, present } from '../paths/searches.js';
import { EvaluationContext } from '../runtime/evaluation-context.js';
import { DEFAULT_LIMITS } from '../runtime/limits.js';

/** The `redact` option, parsed. */
export type Redaction = 'all' | readonly Path[];

export function redactOption(z: Zod) {
  const path = parsedText(z, (text) => throughLists(parsePath(text)));
  return z
    .union([z.literal('all'), z.array(path)], {
      error: ({ errors }) =>
        errors?.[1]?.find(({ code }) => code === 'custom')?.message ??
        "must be 'all' or a list of paths",
    })
    .default([]);
}

/** A list in place of an object, or the reverse, is a common reason for a refusal, and must uncover nothing. */
function throughLists(path: Path): Path {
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
  return makePath(path.text, path.root, steps);
}

/** Shared by all payloads without `redact`, and never changed. */
const NOTHING_REDACTED = new Map<unknown, Set<Place['key']>>();

export class Secrets {
  /** The members that `redact` names, by the container that holds them. Found when first needed. */
  private redacted: Map<unknown, Set<Place['key']>> | 'all' | undefined;

  /** Once so many have been looked at, whatever was worked out counts as secret. */
  private sourcesLeft = 100_000;

  /** `bodies`: what `$` may mean in a path of `redact`. */
  constructor(
    private readonly redaction: Redaction,
    private readonly bodies: readonly unknown[],
    private readonly context: unknown,
  ) {}

  readonly mask: Mask = (container, key) => {
    const redacted = this.findRedacted();
    return (
      redacted === 'all' ||
      maskByName(container, key) ||
      (redacted.size > 0 && !!redacted.get(container)?.has(key))
    );
  };

  get hidesAll(): boolean {
    return this.findRedacted() === 'all';
  }

  /** Whether the value, one above it, or one that it was worked out from is secret by its name or path. */
  covers(place: Place): boolean {
    const found = this.findRedacted();
    const redacted = found === 'all' || found.size === 0 ? undefined : found;
    const reveals = (source: Place) =>
      --this.sourcesLeft < 0 || this.covers(source) || !!redacted?.has(source.value);
    // The name of a secret member is no secret.
    for (let at = isKeyName(place) ? place.parent!.parent : place; at; at = at.parent) {
      if (typeof at.key === 'string' && isSecretName(at.key)) return true;
      if (
        redacted?.get(at.parent?.value)?.has(at.key) ||
        (at.sources && (this.sourcesLeft < 0 || at.sources(reveals)))
      )
        return true;
    }
    return false;
  }

  private findRedacted(): NonNullable<Secrets['redacted']> {
    if (this.redacted) return this.redacted;
    if (this.redaction === 'all') return (this.redacted = 'all');
    if (this.redaction.length === 0) return (this.redacted = NOTHING_REDACTED);
    const redacted = new Map<unknown, Set<Place['key']>>();
    const note = ({ value, parent, key, sources }: Place): boolean => {
      // What a limit hides may be secret.
      if (value instanceof Unreadable) return value.cause === 'hidden';
      if (!parent || sources?.(note)) return true;
      redacted.set(parent.value, (redacted.get(parent.value) ?? new Set()).add(key));
      return false;
    };
    const all = this.redaction.some((path) =>
      this.bodies.some((body) =>
        follow(
          path,
          bodyPlace(body),
          new EvaluationContext(body, DEFAULT_LIMITS, this.context),
          note,
        ),
      ),
    );
    return (this.redacted = all ? 'all' : redacted);
  }
}
