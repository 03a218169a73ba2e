// What a cell's box shows, and what text in it stands for.

import { readEntry, splitValues } from '../form/literals';
import type { Place } from '../form/place';
import type { Doubt } from '../form/read-number';
import { takesSeveral, valuesOf, type CellKind } from './table';

/** Text has quotes wherever it would not be read back as the same text. */
export function textOf(cell: Place, kind: CellKind): string {
  const isPlain = (text: string) =>
    kind === 'string' && /^[^\s",]([^,\p{Cc}]*[^\s,])?$/u.test(text);
  return valuesOf(cell)
    .map(({ type, text, json }) => (type === 'string' && isPlain(text) ? text : json))
    .join(', ');
}

export function partsOf(text: string, kind: CellKind, operator: string): string[] {
  return takesSeveral(operator) ? splitValues(text, kind) : [text.trim()].filter(Boolean);
}

export function readPart(part: string, kind: CellKind): string | Doubt {
  if (kind !== 'boolean') return readEntry(part, kind);
  if (/^(?:true|false)$/i.test(part)) return part.toLowerCase();
  return { why: `“${part.slice(0, 40)}” is neither true nor false.`, readings: [] };
}

export function cellOf(values: readonly string[]): string {
  return values.length > 1 ? `[${values.join(', ')}]` : (values[0] ?? 'null');
}

/** The cell with values of another type, unless one would not come through whole. */
export function retyped(cell: Place, kind: CellKind): string | undefined {
  const values = valuesOf(cell).map(({ type, text, json }) =>
    type === kind ? json! : kind === 'string' ? JSON.stringify(text) : readPart(text, kind),
  );
  return values.every((value) => typeof value === 'string') ? cellOf(values) : undefined;
}
