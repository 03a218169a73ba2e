// CEL's math extension, without its bit operations.

import { isList } from '../../../../base/json/json-value.js';
import { CelError, numericOf, toInt, Uint, wrongTypes } from '../values.js';
import { define, type CelFunction } from './define.js';
import { extreme } from './lists.js';

function choosing(name: string, sign: 1 | -1): CelFunction {
  return define(
    `math.${name}(number|list...) -> number`,
    `The ${name} of the numbers, or of one list of numbers.`,
    (evaluation, ...args: unknown[]) => {
      const values = args.length === 1 && isList(args[0]) ? args[0] : args;
      const best = extreme(values, sign, evaluation);
      return best instanceof CelError || numericOf(best) !== undefined ? best : wrongTypes(best);
    },
  );
}

const onDouble = (name: string, description: string, run: (x: number) => number) =>
  define(`math.${name}(double) -> double`, description, (_, x: number) => run(x));

const testing = (name: string, description: string, run: (x: number) => boolean) =>
  define(`math.${name}(double) -> bool`, description, (_, x: number) => run(x));

export const MATH = [
  choosing('greatest', 1),
  choosing('least', -1),
  onDouble('ceil', 'Rounds up.', Math.ceil),
  onDouble('floor', 'Rounds down.', Math.floor),
  onDouble(
    'round',
    'Rounds to the nearest whole number, and halves away from zero.',
    (x) => Math.sign(x) * Math.round(Math.abs(x)),
  ),
  onDouble('trunc', 'Drops the fraction.', Math.trunc),
  testing('isNaN', 'Whether it is not a number.', Number.isNaN),
  testing('isInf', 'Whether it is infinite.', (x) => Math.abs(x) === Infinity),
  testing('isFinite', 'Whether it is neither.', Number.isFinite),
  define('math.abs(number) -> number', 'Without its sign.', (_, x: number | bigint | Uint) =>
    x instanceof Uint ? x : typeof x === 'number' ? Math.abs(x) : toInt(x < 0n ? -x : x),
  ),
  define('math.sign(number) -> number', '-1, 0 or 1.', (_, x: number | bigint | Uint) => {
    if (x instanceof Uint) return new Uint(x.value > 0n ? 1n : 0n);
    return typeof x === 'number' ? Math.sign(x) : BigInt(Math.sign(Number(x)));
  }),
  define('math.sqrt(number) -> double', 'The square root, as a double.', (_, x: unknown) =>
    Math.sqrt(Number(numericOf(x))),
  ),
];
