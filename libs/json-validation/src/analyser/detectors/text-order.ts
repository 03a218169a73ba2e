// `text-order`: an ordering against text whose meaning has another order than its letters.

import { parseExactNumber } from '../../base/json/decimal-text.js';
import { parseDateTime } from '../../base/json/instant.js';
import { detector, type Survey } from '../survey/survey.js';
import { expressionOf } from '../survey/trial.js';
import { typeReports } from '../survey/type-reports.js';
import { aboutOperand, operandPointer, type Use } from '../survey/uses.js';
import { celSpelling } from './cel-spelling.js';
import { literal } from './type-mismatch.js';

const LONGEST_BOUND = 60;
const VERSION = /^(v?)(\d+(?:\.(?:0|[1-9]\d*)){1,3})(?:[-+][\w.+-]+)?$/i;
const DOTTED_DATE = /^(?:\d{4}\.\d\d\.\d\d|\d\d\.\d\d\.\d{4})$/;
const SIZE = /^(\d+(?:\.\d+)?)( ?(?:[kKMGTP]i?B?|Ei|[kmgt]b|m))$/;

/** What the text is, how it goes wrong, and what to do. */
type Misorder = readonly [noun: string, example: string, advice: string];

function asVersion(bound: string, { route, hints }: Use): Misorder | undefined {
  const [, prefix, numbers] = VERSION.exec(bound) ?? [];
  if (!numbers || DOTTED_DATE.test(bound) || parseExactNumber(bound)) return undefined;
  const value = celSpelling(route) + (prefix ? '.substring(1)' : '');
  return [
    'a version',
    'puts "2.10.0" before "2.9.0"',
    numbers.split('.').length === 3
      ? `use \`semver(${value}).compareTo(semver('${prefix ? bound.slice(1) : bound}')) ${hints.order} 0\` in CEL`
      : `compare each of its numbers in CEL, where the first is \`int(${value}.split('.')[0])\``,
  ];
}

function asSize(bound: string, { route, hints }: Use): Misorder | undefined {
  const [, amount, unit] = SIZE.exec(bound) ?? [];
  if (!unit) return undefined;
  return [
    'a size',
    `puts "10${unit}" before "9${unit}" and takes no account of units`,
    `use \`double(${celSpelling(route)}.replace('${unit}', '')) ${hints.order} ${amount}\` in CEL, which is an error for any other unit`,
  ];
}

function asDateTime(bound: string, { route, hints, leaf }: Use): Misorder | undefined {
  if (!parseDateTime(bound)) return undefined;
  return [
    'a date-time',
    'takes no account of time zones, and puts "09:00:00-05:00" before "10:00:00Z" although it is four hours later',
    expressionOf(leaf) === undefined
      ? `${hints.forDates ?? 'use `field-compare` with `as: date`'}. To compare only its day, use \`field-date\``
      : `write \`timestamp(${celSpelling(route)}) ${hints.order} timestamp('${bound}')\``,
  ];
}

/** A number or a timestamp cannot be ordered against text at all, which other warnings say. */
function mayBeText({ route, leaf, hints }: Use, bound: string, survey: Survey): boolean {
  const faults = typeReports(survey).find(([one]) => one === leaf)?.[1].faults ?? [];
  const isError = faults.some(
    ({ code, field, text }) =>
      code === 'cel-error' && field === hints.pathField && text.includes(bound),
  );
  return !isError && survey.shapeAt(route).types.includes('string');
}

export const textOrder = detector('text-order', function* (survey) {
  for (const use of survey.uses) {
    const bound = use.hints.bounds?.[0];
    if (typeof bound !== 'string' || bound.length > LONGEST_BOUND) continue;
    const found = asVersion(bound, use) ?? asSize(bound, use) ?? asDateTime(bound, use);
    if (!found || !mayBeText(use, bound, survey)) continue;
    const [noun, example, advice] = found;
    yield {
      pointer: operandPointer(use, bound),
      message: `${aboutOperand(use, literal(bound))} is compared letter by letter, which ${example}. To compare it as ${noun}, ${advice}`,
    };
  }
});
