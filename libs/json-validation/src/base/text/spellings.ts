// How numbers were written in YAML, where that differs from how they print: `01067`, `1.10`, `0x1F`.
// The notes hang on the list or object that holds the number, and go when it does.

const spellings = new WeakMap<object, Map<string, string>>();

export function noteSpelling(holder: object, key: string, text: string): void {
  spellings.set(holder, (spellings.get(holder) ?? new Map<string, string>()).set(key, text));
}

/** By member name or index. Undefined unless the text was read with `keepsSpellings`. */
export function spellingsIn(holder: object): ReadonlyMap<string, string> | undefined {
  return spellings.get(holder);
}
