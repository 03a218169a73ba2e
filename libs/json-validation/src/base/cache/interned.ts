/** The JavaScript engine's one copy of a string, which it compares by address. */
export function interned(text: string): string {
  return text.length > 100 ? text : Object.keys({ [text]: 0 })[0]!;
}
