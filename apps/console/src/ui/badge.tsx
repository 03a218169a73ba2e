// A word in a coloured pill. Its kind comes from a fixed list, because a broken rule set's mode may be any text.
const KINDS = new Map([
  ['enforce', 'pass'],
  ['audit', 'audit'],
  ['refused', 'fail'],
  ['audited', 'audit'],
  ['error', 'failure'],
]);

export function Badge({ text, kind }: { text: string; kind?: string }) {
  return <span class={`badge ${kind ?? KINDS.get(text) ?? 'off'}`}>{text}</span>;
}
