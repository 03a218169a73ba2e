// Quick tests for the formats. Each accepts the usual spellings of its format in linear time, and
// only texts that the full test accepts with every version of validator.js from 13.7 on. A "no"
// decides nothing: the full test is asked next.

export type TextTest = (text: string) => boolean;

function spelling(source: string, longest = Infinity): TextTest {
  const expression = new RegExp(`^(?:${source})$`);
  return (text) => text.length <= longest && expression.test(text);
}

const HOST = String.raw`(?:[a-zA-Z\d][a-zA-Z\d-]{0,62}(?<!-)\.)+[a-zA-Z]{2,63}`;

/** The part before the `@` may have 64 characters, and at least five more follow it. */
export const isCommonEmail = spelling(String.raw`[\w+'-]+(?:\.[\w+'-]+)*@${HOST}`, 69);

const isWebAddress = spelling(
  String.raw`[a-z][a-z\d]*://${HOST}(?::[1-9]\d{0,3})?(?:[/?#][!-;=?-~]*)?`,
  2000,
);

export function commonUrls(schemes: readonly string[]): TextTest {
  // validator.js refuses `mailto:` even where it is allowed.
  const starts = schemes.filter((scheme) => scheme !== 'mailto').map((scheme) => `${scheme}:`);
  return (text) => isWebAddress(text) && starts.some((start) => text.startsWith(start));
}

/** The engine runs a spelled-out row faster than a counted loop. */
const hex = (count: number) => String.raw`[\da-fA-F]`.repeat(count);

export const isCommonUuid = spelling(
  `${hex(8)}-${hex(4)}-[1-8]${hex(3)}-[89abAB]${hex(3)}-${hex(12)}`,
);

const OCTET = String.raw`(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)`;
const GROUP = `${hex(1)}{1,4}`;
/** With `::`, at most seven groups are written. */
const SHORTENED = `(?:${GROUP}(?::${GROUP}){0,3})?::(?:${GROUP}(?::${GROUP}){0,2})?`;

export const isCommonIp = spelling(
  String.raw`${OCTET}(?:\.${OCTET}){3}|${GROUP}(?::${GROUP}){7}|${SHORTENED}`,
);

/** The days that every year has. */
const DAY = String.raw`\d\d\d\d-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)`;
const MINUTE = String.raw`(?:[01]\d|2[0-3]):[0-5]\d`;

export const isCommonDate = spelling(DAY);
export const isCommonDateTime = spelling(
  String.raw`${DAY}T${MINUTE}:[0-5]\d(?:\.\d{1,9})?(?:Z|[+-]${MINUTE})`,
);

const hasIbanLayout = spelling(
  String.raw`AT\d{18}|BE\d{14}|CH\d{19}|DE\d{20}|ES\d{22}|FR\d{25}|GB\d\d[A-Z]{4}\d{14}|IT\d\d[A-Z]\d{22}|NL\d\d[A-Z]{4}\d{10}|PL\d{26}`,
);

export function isCommonIban(text: string): boolean {
  if (!hasIbanLayout(text)) return false;
  // ISO 13616: the first four characters go to the end, and the letters count from 10.
  let rest = 0;
  for (let i = 4; i < text.length + 4; i++) {
    const unit = text.charCodeAt(i % text.length);
    rest = (unit < 65 ? rest * 10 + unit - 48 : rest * 100 + unit - 55) % 97;
  }
  return rest === 1;
}

/** Lists of codes differ between versions, so the list is asked. That is only one look-up. */
export function commonCodes(isListed: TextTest): TextTest {
  const isCode = spelling('[A-Z]{2,3}');
  return (text) => isCode(text) && isListed(text);
}
