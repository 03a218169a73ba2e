// What each kind of work costs, in visits of some 40 ns. Looking at one value is one visit, and needs
// no name. Each fraction is a multiple of a power of two, so that sums are exact in any order.
//
// A change here decides which payloads meet `maxTotalVisits`. test/e2e/visits.spec.ts pins some totals,
// and `npm run bench -- limits` shows whether the costs still fit the time that is taken.

/** What pays for work. False means: stop. */
export interface Meter {
  charge(cost: number): boolean;
}

/** For each character of a text. */
export const CHARACTER = {
  /** Comparing two texts of one length. */
  compare: 1 / 512,
  /** One pass in the JavaScript engine's own code. */
  scan: 1 / 32,
  /** Counting or ordering code points, or looking for a short part. */
  count: 1 / 16,
  /** Looking for a long part, for each character of that part. */
  search: 1 / 4096,
  /** Quoting it, or a quick test of a format. */
  test: 1 / 8,
  /** Making it, in CEL. */
  make: 1 / 4,
  /** Joining it, folding its case beyond ASCII, or a library's test of a format. */
  convert: 1 / 2,
  parseJson: 1,
  /** A pattern's table that fits in the processor's nearest cache, and a larger one. */
  table: 3 / 32,
  largeTable: 5 / 32,
  /** The search for any of a long list of words. */
  wordList: 1,
} as const;

export const COST = {
  // The interpreter.
  ruleSet: 50,
  enterInterpreter: 2,
  child: 1 / 2,
  element: 1 / 2,
  step: 1 / 4,
  filter: 1 / 4,
  descent: 10,
  uniqueValue: 12,
  pathFunction: 8,
  pathArgument: 3,
  /** A value that is copied into a new list. */
  copy: 2,
  /** A look in the index. */
  lookup: 1 / 2,
  /** A table's cell that is tried. */
  cell: 1 / 2,

  // Objects. The engine keeps a large one as a hash table, whose keys it has to sort.
  keyOfLargeObject: 9,
  /** A byte's key has to be made first. */
  keyOfByte: 24,

  // Values.
  foldCase: 2,
  /** Making a key for a Map or Set, and looking it up. */
  fingerprint: 8,
  fingerprintElement: 3,
  shortNumberInSum: 4,
  longNumberInSum: 16,
  longSum: 2000,
  /** Reading a date or decimal text. */
  parse: 15,
  quickFormat: 2,
  dateFormat: 8,
  codeFormat: 20,
  addressFormat: 60,
  preOperation: 20,

  // Patterns.
  /** Moving threads, making a table or finding a character's class. */
  patternStep: 7 / 64,
  patternState: 90,
  patternByte: 1 / 16,

  // jsonpath-plus.
  plusCall: 60,
  plusValue: 8,
  plusKey: 32,
  plusByte: 256,
  plusMatch: 60,

  // Custom components. A call's cost includes the memory that its answer takes.
  componentCall: 40,
  componentRead: 4,
  byteAsMember: 32,
  byteAsElement: 8,
} as const;

export const CEL_COST = {
  operator: 2,
  optional: 4,
  call: 6,
  /** Starting a loop or a list. */
  list: 12,
  /** It keeps the memory of maps within the limit. */
  mapEntry: 24,
  numberAsText: 8,
  timeAsText: 40,
  date: 30,
  longDecimal: 200,
  /** Making a formatter takes far longer than using one, and a payload may name the zone. */
  newZone: 20_000,
  knownZone: 200,
  /** Reading an IP address or a range, and writing one. */
  ipv4: 24,
  ipv6: 80,
  inRange: 8,
  /** These two include the exception that the parser throws for bad text. */
  url: 300,
  version: 180,
  /** For the square of a host's length, which is how the work of Punycode grows. */
  hostSquared: 1 / 16,
  /** For each character of a version that is read or compared, or of a URL that is read. */
  parsedCharacter: 2,
  /** For each character that changes its case beyond ASCII, where one can become three. */
  caseOfCharacter: 1,
  /** One comparison in a sort. */
  sorting: 2,
  /** An element of a list whose length is not known beforehand. */
  flattening: 6,
  /** Putting a value into a large set, or looking for it there. */
  setMember: 40,
} as const;

/** Looking a value up in a shared list. */
export const LIST_COST = {
  search: 2,
  /** One look in a large table, most of which lies outside the processor's caches. */
  key: 3,
  /** Finding the host in a URL or an unusual address. */
  host: 16,
  /** Making the key of an IPv6 address for one prefix length. */
  ipv6Prefix: 8,
  /** For each character of a text that is not plain ASCII. */
  unusualCharacter: 2,
  normalise: 20,
  /** For the square of a text's length, which is how the work of ordering its accents can grow. */
  textSquared: 1 / 32,
} as const;

/** Generated code, in sixteenths of a visit, since its source holds only whole numbers. */
export const SIXTEENTHS = { ruleSet: 4, quickTest: 1, test: 8, list: 2, gather: 4 } as const;

/** `..name` in generated code. */
export const DESCENT = { list: 1 / 2, element: 1 / 16, object: 3 / 2, key: 1 / 4 } as const;
