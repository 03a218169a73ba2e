// For `changed-by-pipe`: values that a caller could send in place of those that a condition looks for.

import type { PipeChange } from '../shapes/pipe-change.js';
import { expressionOf } from '../survey/trial.js';
import type { Use } from '../survey/uses.js';

/** `sent` is undefined for a member that is left out. */
export interface Disguise {
  readonly sent: unknown;
  readonly piped: unknown;
  /** The pipe runs code of the host's, which may or may not do this. */
  readonly isGuess?: boolean;
}

/** Of a long list, these many values are enough. */
const MOST_VALUES = 3;
const BLANKS = [1, 4, 12, 40].map((length) => ({ sent: ' '.repeat(length), piped: '' }));

const callsIn = (source: string) =>
  source.match(/[\w$]+(?=\()/g)?.filter((name) => name !== 'function') ?? [];
const changesCase = (name: string) => /^to\w*Case$/.test(name);
const isNumeral = (value: unknown): value is string =>
  typeof value === 'string' && Number.isFinite(Number(value)) && value === String(Number(value));

export function onlyChangesCase(change: PipeChange): boolean {
  const calls = change.kind === 'transforms' ? callsIn(change.source) : [];
  return calls.length > 0 && calls.every(changesCase);
}

export function disguisesOf({ hints, leaf, route, other }: Use, change: PipeChange): Disguise[] {
  const quoted = expressionOf(leaf)?.match(/(?<=')[^'\s]+(?=')|(?<=")[^"\s]+(?=")/g);
  const sought = hints.equals ?? hints.contains ?? quoted ?? [];
  const values = sought.length > 0 || !other ? sought.slice(0, MOST_VALUES) : ['a', 1, true];
  // Before the pipes, all of a query is text, and so is what a rule compares it with.
  const isText = !route.isInBody;
  if (change.kind === 'transforms') return transformed(values, change.source);
  if (change.kind === 'converts')
    return isText
      ? values
          .filter(isNumeral)
          .flatMap((piped) =>
            change.to === 'number' ? { sent: piped.replace(/\d/, '0$&'), piped } : [],
          )
      : converted(values, change);
  const { value } = change;
  if (value === undefined)
    return (hints.presence === undefined ? values : ['a value']).map((piped) => ({
      sent: undefined,
      piped,
      isGuess: true,
    }));
  return [
    {
      sent: undefined,
      piped: isText && ['number', 'boolean'].includes(typeof value) ? JSON.stringify(value) : value,
    },
  ];
}

function converted(
  values: readonly unknown[],
  { to, takesAnything }: PipeChange & { kind: 'converts' },
): Disguise[] {
  const texts = values.filter((value) => typeof value === 'string');
  switch (to) {
    case 'number':
      return [
        ...[...values.filter((value) => typeof value === 'number'), 1].map((piped) => ({
          sent: String(piped),
          piped,
        })),
        ...(takesAnything ? [{ sent: null, piped: 0 }] : []),
      ];
    case 'boolean':
      return [
        { sent: 'true', piped: true },
        { sent: 0, piped: false },
      ];
    case 'date':
      return texts
        .map((piped) => ({ sent: Date.parse(piped), piped }))
        .filter(({ sent }) => !Number.isNaN(sent));
    case 'string':
      return texts.flatMap((piped): Disguise[] => {
        if (isNumeral(piped) || piped === 'true' || piped === 'false')
          return [{ sent: JSON.parse(piped), piped }];
        return takesAnything ? [{ sent: [piped], piped }] : [];
      });
  }
}

function transformed(values: readonly unknown[], source: string): Disguise[] {
  const calls = callsIn(source);
  const trims = calls.some((name) => name.startsWith('trim'));
  const isGuess =
    calls.length === 0 || !calls.every((name) => changesCase(name) || name.startsWith('trim'));
  const disguises = values.flatMap((piped): Disguise[] => {
    if (typeof piped !== 'string')
      return isGuess ? [{ sent: JSON.stringify(piped), piped, isGuess }] : [];
    const recased = /Lower/.test(source)
      ? piped.toUpperCase()
      : /Upper/.test(source)
        ? piped.toLowerCase()
        : piped;
    return [{ sent: trims || isGuess ? ` ${recased} ` : recased, piped, isGuess }];
  });
  return trims ? [...disguises, ...BLANKS] : disguises;
}
