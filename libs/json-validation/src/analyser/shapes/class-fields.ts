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

interface ClassFields {
  readonly names: readonly string[];
  /** The compiler kept fields that have no default, so none is missing. */
  readonly complete: boolean;
}

/** The fields and setters of this class alone, without those of its base classes. */
export function ownFieldsOf(type: { prototype: object }): ClassFields {
  const source = Function.prototype.toString.call(type);
  const tokens = (source.match(TOKEN) ?? []).filter((token) => !/^\/[/*]/.test(token));
  const names = Array.from(source.matchAll(ASSIGNMENT), ([, plain, quoted]) => (plain ?? quoted)!);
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
    }
  }
  for (const [name, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(type.prototype)))
    if (descriptor.set !== undefined) names.push(name);
  return { names, complete };
}
