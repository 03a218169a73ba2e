// Formulas to start from, and how each is fitted to a handler's fields.

import type { FieldHint } from './fields';
import { step } from './paths';

interface Slot {
  label: string;
  /** The name that is used where no field fits. */
  usual: string;
  fits: RegExp;
}

export interface Example {
  title: string;
  slots: Slot[];
  /** Takes the slots' fields, as CEL. Its arithmetic is exact in decimal, so money needs no tolerance. */
  formula: (...fields: string[]) => string;
  /** Whether the last field is added up over its list, rather than checked for each item. */
  sums?: true;
}

const QUANTITY = { label: 'Quantity', usual: 'quantity', fits: /quantity|qty|count$|units$/i };
const PRICE = { label: 'Price', usual: 'price', fits: /price|cost/i };
const TOTAL = { label: 'Total', usual: 'total', fits: /total|amount|sum$/i };
const DISCOUNT = { label: 'Discount', usual: 'discount', fits: /discount|rebate/i };
const OF_LINE = { ...TOTAL, label: "A line's total", usual: 'items[*].total' };

export const EXAMPLES: readonly Example[] = [
  {
    title: "A line's total is quantity times price",
    slots: [QUANTITY, TOTAL, PRICE],
    formula: (quantity, total, price) => `${total} == ${quantity} * ${price}`,
  },
  {
    title: "A line's total is quantity times price, rounded to cents",
    slots: [QUANTITY, TOTAL, PRICE],
    formula: (quantity, total, price) =>
      `${total} == math.round(${quantity} * ${price} * 100.0) / 100.0`,
  },
  {
    title: 'The total is the sum of the lines',
    slots: [TOTAL, OF_LINE],
    formula: (total, lines) => `${total} == ${lines}`,
    sums: true,
  },
  {
    title: 'A discount is at most 20% of the total',
    slots: [DISCOUNT, TOTAL],
    formula: (discount, total) => `${discount} <= ${total} * 0.2`,
  },
  {
    title: 'A quantity is a multiple of 6',
    slots: [QUANTITY],
    formula: (quantity) => `${quantity} % 6 == 0`,
  },
];

const STEP = /\.[^.[]+|\[(?:'(?:[^'\\]|\\.)*'|[^\]]*)\]/g;
const lastStep = (path: string) => path.match(STEP)?.at(-1) ?? '';
const parentOf = (path: string) => path.slice(0, path.length - lastStep(path).length);

export const holdsNumber = ({ types }: FieldHint) => types.length === 0 || types.includes('number');

/** A path for each slot. The first is looked for below `self`, and the others beside the first. */
export function fitted(
  { slots, sums }: Example,
  fields: readonly FieldHint[],
  self: string,
): string[] {
  const paths: string[] = [];
  for (const slot of slots) {
    const home = paths[0] ? parentOf(paths[0]) : self;
    const isBelow = (path: string) => path.startsWith(`${home}.`) || path.startsWith(`${home}[`);
    const isAtHome = (path: string) =>
      slot === OF_LINE
        ? isBelow(path) && path.includes('[*]', home.length)
        : sums || paths[0]
          ? parentOf(path) === home
          : isBelow(path);
    const found = fields
      .filter(holdsNumber)
      .map(({ path }) => path)
      .filter((path) => isAtHome(path) && !paths.includes(path) && slot.fits.test(lastStep(path)))
      // `discount` ends like a count.
      .filter((path) => slot === DISCOUNT || !DISCOUNT.fits.test(lastStep(path)));
    const named = found.find((path) => lastStep(path) === step(slot.usual));
    paths.push(named ?? found[0] ?? `${home}.${slot.usual}`);
  }
  return paths;
}

/** A field of a list's items is checked for each of them. `self` is the path that it stands for. */
export function formulaOf(
  { formula, sums }: Example,
  paths: readonly string[],
  self: string,
): string {
  const loops = new Map<string, { list: string; item: string }>();
  const fields = paths.map((path, slot) => {
    const isOwn =
      self !== '$' && `${path}.`.startsWith(self) && /^[.[]/.test(`${path}.`.slice(self.length));
    const [start, name] = isOwn
      ? [self, 'self']
      : path.startsWith('$context')
        ? ['$context', 'context']
        : ['$', 'body'];
    const isSummed = sums && slot === paths.length - 1;
    let [cel, walked, closing] = [name, start, ''];
    let opening = '';
    for (const one of path.slice(start.length).match(STEP) ?? []) {
      walked += one;
      if (one !== '[*]') cel += inCel(one);
      else if (isSummed)
        [opening, cel, closing] = [`${opening}${cel}.map(item, `, 'item', `${closing}).sum()`];
      else {
        if (!loops.has(walked))
          loops.set(walked, { list: cel, item: `line${loops.size > 0 ? loops.size + 1 : ''}` });
        cel = loops.get(walked)!.item;
      }
    }
    return opening + cel + closing;
  });
  return [...loops.values()].reduceRight(
    (test, { list, item }) => `${list}.all(${item}, ${test})`,
    formula(...fields),
  );
}

/** CEL has fewer plain names than a path. */
function inCel(one: string): string {
  const isPlain = /^\.(?!(?:in|true|false|null)$)[a-z_]\w*$/i.test(one);
  return isPlain || one.startsWith('[') ? one : `[${JSON.stringify(one.slice(1))}]`;
}
