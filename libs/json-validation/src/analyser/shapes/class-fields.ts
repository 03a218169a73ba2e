// A field without a decorator leaves no metadata, and making an instance would run the host's code.
// So its name is read from the class's source text. A name too many only silences a warning.

const TOKEN = new RegExp(
  [
    /\/\/.*|\/\*[^]*?\*\//,
    /(?<=[=(,:[!&|?;{]\s{0,8}|return )\/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\[\n])+\//,
    /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\[^]|[^`\\])*`/,
    /[\p{ID_Continue}$#]+|\S|\n/u,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gu',
);
const NAME = /^[\p{ID_Start}$_"']/u;
/** What compilers write for a field with a default, where the target has no class fields. */
const ASSIGNMENT = /\bthis\.([\p{ID_Continue}$]+)\s*=(?!=)|\(this,\s*["']([^"']+)["']/gu;

/** The same, in a constructor that takes nothing of its own, with the value. */
const DEFAULT =
  /\bthis\.([\p{ID_Continue}$]+)\s*=(?!=)([^;\n]*)|\(this,\s*["']([^"']+)["'],([^;\n]*)\)/gu;
const PLAIN_CONSTRUCTOR = /\bconstructor\((?:\.\.\.\w+)?\)\s*\{((?:[^{}]|\{[^{}]*\})*)/;

interface ClassFields {
  readonly names: readonly string[];
  /** The source text of each default, or of its start. */
  readonly defaults: ReadonlyMap<string, string>;
  /** The compiler kept fields that have no default, so none is missing. */
  readonly complete: boolean;
}

/** The fields and setters of this class alone, without those of its base classes. */
export function ownFieldsOf(type: { prototype: object }): ClassFields {
  const source = Function.prototype.toString.call(type);
  const tokens = (source.match(TOKEN) ?? []).filter((token) => !/^\/[/*]/.test(token));
  const names = Array.from(source.matchAll(ASSIGNMENT), ([, plain, quoted]) => (plain ?? quoted)!);
  const constructor = PLAIN_CONSTRUCTOR.exec(source)?.[1] ?? '';
  const defaults = new Map(
    Array.from(constructor.matchAll(DEFAULT), ([, plain, value, quoted, argument]) => [
      (plain ?? quoted)!,
      (value ?? argument)!.trim(),
    ]),
  );
  const open: string[] = [];
  let complete = false;
  for (const [index, token] of (tokens[0] === 'class' ? tokens : []).entries()) {
    if (/^[{([]$/.test(token)) open.push(token);
    else if (/^[})\]]$/.test(token)) open.pop();
    else if (
      open.join() === '{' &&
      NAME.test(token) &&
      /^[{};\n]$/.test(tokens[index - 1]!) &&
      /^[=;}\n]$/.test(tokens[index + 1] ?? '')
    ) {
      names.push(token.replace(/^["']|["']$/g, ''));
      complete = true;
      const value = tokens.slice(index + 2, index + 12);
      const end = value.findIndex((one) => /^[;\n]$/.test(one));
      if (tokens[index + 1] === '=')
        defaults.set(names.at(-1)!, value.slice(0, end < 0 ? undefined : end).join(''));
    }
  }
  for (const [name, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(type.prototype)))
    if (descriptor.set !== undefined) names.push(name);
  for (const [name, value] of defaults)
    if (/^(?:void ?0|undefined)$/.test(value)) defaults.delete(name);
  return { names, defaults, complete };
}
