// Decides which values of one payload must not be shown.

import { isBytes, isContainer } from '../../base/json/json-value.js';
import { isCardName, isNumberName, isSecretName, type Mask } from '../../base/json/secret-names.js';
import { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import { DEFAULT_LIMITS } from '../../base/runtime/limits.js';
import { children, follow } from '../paths/follow.js';
import { sourceOf, type Visitor } from '../paths/path.js';
import { bodyPlace, isKeyName, NOT_LOADED, Unreadable, type Place } from '../paths/place.js';
import { descendants } from '../paths/searches.js';
import type { Redaction, SecretPath } from './redaction.js';

/** Members and elements, by the container that holds them. */
class Members extends Map<unknown, Set<Place['key']>> {
  add({ parent, key }: Place): void {
    this.set(parent!.value, (this.get(parent!.value) ?? new Set()).add(key));
  }

  holds(container: unknown, key: Place['key']): boolean {
    return this.size > 0 && !!this.get(container)?.has(key);
  }
}

/** What the paths of a redaction find in one payload. */
class Found {
  hidesAll = false;
  readonly redacted = new Members();
  readonly compared = new Members();
  /** What `reveal` names, and the way to it. */
  readonly revealed = new Members();
  /** Secret containers on that way. Their other members stay secret. */
  readonly opened = new Set<unknown>();
}

/** Shared by all payloads whose secrets go by name alone, and never changed. */
const NOTHING_FOUND = new Found();
const EVERYTHING = descendants(
  (from, evaluation, visitor) => !isBytes(from.value) && children(from, evaluation, visitor),
);

export class Secrets {
  /** Both are made when they are first needed. */
  private known: Found | undefined;
  private cards: Set<unknown> | 'all' | undefined;
  /** Once so many have been looked at, whatever was worked out counts as secret. */
  private sourcesLeft = 100_000;

  /** `bodies` and `contexts`: what `$` and `$context` may mean in a path of the redaction. */
  constructor(
    private readonly redaction: Redaction,
    private readonly bodies: readonly unknown[],
    private readonly contexts: readonly unknown[],
  ) {}

  readonly mask: Mask = (container, key) => {
    const { hidesAll, redacted, revealed } = this.found;
    return (
      hidesAll ||
      redacted.holds(container, key) ||
      (!revealed.holds(container, key) && this.isSecretMember(container, key))
    );
  };

  get hidesAll(): boolean {
    return this.found.hidesAll;
  }

  /** Whether a value that is there, one above it, or one that it was worked out from is secret. */
  covers(place: Place): boolean {
    const { hidesAll, redacted, compared, opened } = this.found;
    const reveals = (source: Place) =>
      --this.sourcesLeft < 0 ||
      this.covers(source) ||
      [redacted, compared, opened].some((some) => some.has(source.value));
    // The name of a secret member is no secret.
    for (let at = isKeyName(place) ? place.parent!.parent : place; at; at = at.parent) {
      if (typeof at.key !== 'object' && this.mask(at.parent!.value as object, at.key)) return true;
      if (at.sources && (this.sourcesLeft < 0 || at.sources(reveals))) return true;
    }
    return hidesAll;
  }

  private isSecretMember(container: unknown, key: string | number, found = this.found): boolean {
    if (found.compared.holds(container, key) || found.opened.has(container)) return true;
    return (
      typeof key === 'string' &&
      (isSecretName(key) || (isNumberName(key) && this.isInCard(container)))
    );
  }

  private get found(): Found {
    if (this.known) return this.known;
    const { hidesAll, redacted, compared, revealed, isByName } = this.redaction;
    if (isByName && revealed.length === 0) return (this.known = NOTHING_FOUND);
    const found = new Found();
    found.hidesAll =
      hidesAll || this.hide(redacted, found.redacted) || this.hide(compared, found.compared);
    this.follow(revealed, (place) => {
      if (place.value === undefined || place.value instanceof Unreadable) return false;
      const way: Place[] = [];
      for (let at = place; at.parent; at = at.parent) way.unshift(at);
      for (const at of way) {
        found.revealed.add(at);
        if (at !== place && this.isSecretMember(at.parent!.value, at.key as string | number, found))
          found.opened.add(at.value);
      }
      return false;
    });
    return (this.known = found);
  }

  /** Notes what the paths find. True if that is everything. */
  private hide(paths: readonly SecretPath[], members: Members): boolean {
    const note = (place: Place): boolean => {
      // What a limit hides may be secret.
      if (place.value instanceof Unreadable)
        return place.value.cause === 'hidden' && place.value !== NOT_LOADED;
      if (!place.parent || place.sources?.(note)) return true;
      members.add(place);
      return false;
    };
    return this.follow(paths, note);
  }

  private follow(paths: readonly SecretPath[], visitor: Visitor): boolean {
    const whole = new EvaluationContext(undefined, DEFAULT_LIMITS);
    return paths.some(({ path }) =>
      (sourceOf(path.root) === 'body' ? this.bodies : this.contexts).some((start) => {
        const evaluation = whole.forDocument(start);
        evaluation.context = start;
        return follow(path, bodyPlace(start), evaluation, visitor);
      }),
    );
  }

  private isInCard(container: unknown): boolean {
    if (!this.cards) {
      const cards = new Set<unknown>();
      const evaluation = new EvaluationContext(undefined, DEFAULT_LIMITS);
      // A container is found before what it holds.
      const note = ({ value, parent, key }: Place) => {
        if (
          isContainer(value) &&
          (cards.has(parent?.value) || (typeof key === 'string' && isCardName(key)))
        )
          cards.add(value);
        return value instanceof Unreadable;
      };
      const isCutShort = EVERYTHING(
        bodyPlace([...this.bodies, ...this.contexts]),
        evaluation,
        note,
      );
      this.cards = isCutShort ? 'all' : cards;
    }
    return this.cards === 'all' || this.cards.has(container);
  }
}
