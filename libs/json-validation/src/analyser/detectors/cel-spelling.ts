import type { Route } from '../../language/paths/route.js';

/** How CEL reads the value at a route, for advice. Where that takes a loop or a calculation, it is left open. */
export function celSpelling({ line }: Route): string {
  const steps = line.map(({ kind, key }) => {
    if (kind === 'body' || kind === 'context') return kind;
    if (kind === 'index' && !key.startsWith('-')) return `[${key}]`;
    if (kind !== 'name') return undefined;
    return /^[a-z_]\w*$/i.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
  });
  const text = steps.join('');
  return steps.includes(undefined) || text.length > 100 ? '…' : text;
}
