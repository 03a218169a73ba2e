// Exact decimal arithmetic on doubles. Each number counts as the decimal that JSON writes for it, and
// a result is the double nearest to the exact one, so 1.1 + 2.2 is 3.3.
//
// Whole numbers and short decimals are scaled to safe integers, on which doubles are exact. Only the
// rest needs bigint. Infinity and NaN follow IEEE 754.

/** `digits` times ten to the power of `exponent`. */
interface Decimal {
  readonly digits: bigint;
  readonly exponent: number;
}

const SCALES = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];

/** The least power of ten that makes `x` a whole number of at most 15 digits, or NaN. */
function scaleOf(x: number): number {
  if (Number.isSafeInteger(x)) return 1;
  for (let i = 1; i < SCALES.length; i++) {
    const scale = SCALES[i]!;
    const scaled = Math.round(x * scale);
    // No two decimals of 15 digits share a double, so this one is what JSON writes.
    if (scaled / scale === x) return Math.abs(scaled) < 1e15 ? scale : NaN;
  }
  return NaN;
}

/** `x` times `scale`, which is a multiple of its `own`. NaN unless that is a safe integer. */
function scaled(x: number, own: number, scale: number): number {
  const whole = Math.round(x * own) * (scale / own);
  return Number.isSafeInteger(whole) ? whole : NaN;
}

export function add(x: number, y: number): number {
  const xScale = scaleOf(x);
  const yScale = scaleOf(y);
  const scale = Math.max(xScale, yScale);
  const total = scaled(x, xScale, scale) + scaled(y, yScale, scale);
  if (Number.isSafeInteger(total)) return total / scale;
  return areFinite(x, y) ? toNumber(plus(toDecimal(x), toDecimal(y))) : x + y;
}

export function subtract(x: number, y: number): number {
  return add(x, -y);
}

export function multiply(x: number, y: number): number {
  const xScale = scaleOf(x);
  const yScale = scaleOf(y);
  const product = Math.round(x * xScale) * Math.round(y * yScale);
  if (Number.isSafeInteger(product)) return product / (xScale * yScale);
  if (!areFinite(x, y) || x === 0 || y === 0) return x * y;
  const [a, b] = [toDecimal(x), toDecimal(y)];
  return toNumber({ digits: a.digits * b.digits, exponent: a.exponent + b.exponent });
}

export function divide(x: number, y: number): number {
  if (!areFinite(x, y) || x === 0 || y === 0) return x / y;
  const xScale = scaleOf(x);
  const yScale = scaleOf(y);
  const scale = Math.max(xScale, yScale);
  return (
    scaled(x, xScale, scale) / scaled(y, yScale, scale) || quotient(toDecimal(x), toDecimal(y))
  );
}

/** The result has the sign of `x`. */
export function remainder(x: number, y: number): number {
  if (!areFinite(x, y) || y === 0) return x % y;
  const xScale = scaleOf(x);
  const yScale = scaleOf(y);
  const scale = Math.max(xScale, yScale);
  const rest = scaled(x, xScale, scale) % scaled(y, yScale, scale);
  if (!Number.isNaN(rest)) return rest / scale;
  const [a, b, exponent] = aligned(toDecimal(x), toDecimal(y));
  return toNumber({ digits: a % b, exponent });
}

/** Rounds once, at the end. A `divisor` makes it an average. */
export function sum(numbers: readonly (number | bigint)[], divisor = 1): number {
  let total = 0;
  let scale = 1;
  for (let i = 0; i < numbers.length && Number.isSafeInteger(total); i++) {
    const x = Number(numbers[i]);
    const own = scaleOf(x);
    if (own > scale) [total, scale] = [scaled(total, 1, own / scale), own];
    total += scaled(x, own, scale);
  }
  if (Number.isSafeInteger(total) && Number.isSafeInteger(scale * divisor))
    return total / (scale * divisor);

  const endless = numbers.filter((x): x is number => typeof x === 'number' && !Number.isFinite(x));
  if (endless.length > 0) return endless.reduce((all, x) => all + x);
  // Adding up by exponent first keeps the long numbers few, however the sender mixes 1e300 and 1e-300.
  const byExponent = new Map<number, bigint>();
  for (const x of numbers) {
    const { digits, exponent } = toDecimal(x);
    byExponent.set(exponent, (byExponent.get(exponent) ?? 0n) + digits);
  }
  const exact = Array.from(byExponent, ([exponent, digits]) => ({ digits, exponent })).reduce(plus);
  return divisor === 1 ? toNumber(exact) : quotient(exact, toDecimal(divisor));
}

/** Whether arithmetic on `x` may need bigint, which takes some hundred times as long. */
export function isLong(x: number): boolean {
  return Number.isNaN(scaleOf(x));
}

function areFinite(x: number, y: number): boolean {
  return Number.isFinite(x) && Number.isFinite(y);
}

function toDecimal(x: number | bigint): Decimal {
  const [mantissa, power = 0] = String(x).split('e');
  const [whole, fraction = ''] = mantissa!.split('.');
  return { digits: BigInt(whole + fraction), exponent: Number(power) - fraction.length };
}

function toNumber({ digits, exponent }: Decimal): number {
  return Number(`${digits}e${exponent}`);
}

function aligned(a: Decimal, b: Decimal): [bigint, bigint, number] {
  const exponent = Math.min(a.exponent, b.exponent);
  const raise = (one: Decimal) => one.digits * 10n ** BigInt(one.exponent - exponent);
  return [raise(a), raise(b), exponent];
}

function plus(first: Decimal, second: Decimal): Decimal {
  const [a, b, exponent] = aligned(first, second);
  return { digits: a + b, exponent };
}

/** Divides in binary, since a quotient may have no end in decimal. Halves go to even. */
function quotient(dividend: Decimal, divisor: Decimal): number {
  const [a, b] = aligned(dividend, divisor);
  const [top, bottom] = [a < 0n ? -a : a, b < 0n ? -b : b];
  const over = (power: number) =>
    power < 0
      ? ([top << BigInt(-power), bottom] as const)
      : ([top, bottom << BigInt(power)] as const);
  // The power of two that leaves 53 bits before the point, or the least that a double has.
  let power = top.toString(2).length - bottom.toString(2).length - 53;
  if (over(power)[0] / over(power)[1] >= 2n ** 53n) power++;
  power = Math.max(power, -1074);
  const [n, d] = over(power);
  const [whole, twice] = [n / d, (n % d) * 2n];
  const bits = twice > d || (twice === d && whole % 2n === 1n) ? whole + 1n : whole;
  // In two steps, since 2 ** power alone can be out of range.
  const size = Number(bits) * 2 ** Math.ceil(power / 2) * 2 ** Math.floor(power / 2);
  return a < 0n === b < 0n ? size : -size;
}
