// Language tags, and the choice among them that `Accept-Language` asks for (RFC 9110 and RFC 4647).

/** A language, and then its script, region and variants. */
export const LANGUAGE_TAG = /^[A-Za-z]{2,3}(?:-[A-Za-z0-9]{1,8})*$/;

const RANGE =
  /^(\*|[a-z]{1,8}(?:-[a-z\d]{1,8})*)(?:[ \t]*;[ \t]*q=(0(?:\.\d{0,3})?|1(?:\.0{0,3})?))?$/;
/** Far more than a browser sends. */
const LONGEST_HEADER = 500;

/**
 * The tags to look for, best first and in lower case: `de-AT, en;q=0.5` gives `de-at`, `de` and `en`.
 * A header that is malformed or too long gives none.
 */
export function wantedLanguages(header: unknown): string[] {
  if (typeof header !== 'string' || header.length > LONGEST_HEADER) return [];
  const ranges: { tag: string; quality: number }[] = [];
  for (const part of header.toLowerCase().split(',')) {
    const [, tag, quality = '1'] = RANGE.exec(part.trim()) ?? [];
    if (tag) ranges.push({ tag, quality: Number(quality) });
    else if (part.trim() !== '') return [];
  }
  const unwanted = ranges.filter(({ quality }) => quality === 0).map(({ tag }) => tag);
  const wanted: string[] = [];
  for (const { tag, quality } of ranges.toSorted((a, b) => b.quality - a.quality)) {
    // Under `*`, the default message is as good as any that follows.
    if (quality === 0 || tag === '*') break;
    for (let end = tag.length; end > 0; end = tag.lastIndexOf('-', end - 1))
      wanted.push(tag.slice(0, end));
  }
  return wanted.filter((tag) => !unwanted.includes(tag));
}
