// Kubernetes' functions on semantic versions.

import { semverParse, type SemVer } from '../../../../base/libraries/libraries.js';
import { CEL_COST } from '../../../../base/runtime/costs.js';
import type { EvaluationContext } from '../../../../base/runtime/evaluation-context.js';
import { CelError, LIMIT, Parsed } from '../values.js';
import { define, type CelFunction } from './define.js';
import { succeeds, TooLong } from './parsing.js';

type Version = Parsed<SemVer>;

const LONGEST = 256;
const INVALID = new CelError("needs a version such as '1.2.3'");

/** `v1.02` becomes `1.2.0`. Only a version with all three numbers may have a suffix. */
function normalized(text: string): string {
  const match = /^v?(\d+)(?:\.(\d+)(?:\.(\d+)([+-].*)?)?)?$/.exec(text);
  if (!match) return text;
  const [, major, minor = '0', patch = '0', suffix = ''] = match;
  return [major!, minor, patch].map((digits) => digits.replace(/^0+\B/, '')).join('.') + suffix;
}

function readVersion(
  evaluation: EvaluationContext,
  given: string,
  isLoose?: boolean,
): Version | CelError {
  if (given.length > LONGEST) return new TooLong(LONGEST);
  if (!evaluation.spend(CEL_COST.version + given.length * CEL_COST.parsedCharacter)) return LIMIT;
  const text = isLoose ? normalized(given) : given;
  // The library calls such a version invalid, which the standard does not.
  const numbers = /^(\d+)\.(\d+)\.(\d+)/.exec(text)?.slice(1) ?? [];
  if (numbers.some((digits) => Number(digits) > Number.MAX_SAFE_INTEGER))
    return new TooLong(Number.MAX_SAFE_INTEGER, 'for each number');
  // The library also takes a `v` and outer spaces, which the standard does not.
  const version = /^\d\S*$/.test(text) && semverParse()(text);
  return version ? new Parsed('Semver', version, text, version.version) : INVALID;
}

/** Loads the parser with the rule set, so that no request waits for the disk. */
const preload = () => void semverParse();

function number(name: 'major' | 'minor' | 'patch', place: string): CelFunction {
  return define(`Semver.${name}() -> int`, `The ${place} number.`, (_, { value }: Version) =>
    BigInt(value[name]),
  );
}

function comparing(
  declaration: string,
  description: string,
  give: (order: number) => unknown,
): CelFunction {
  return define(declaration, description, (evaluation, one: Version, other: Version) =>
    evaluation.spend(Math.min(one.text.length, other.text.length) * CEL_COST.parsedCharacter)
      ? give(one.value.compare(other.value))
      : LIMIT,
  );
}

export const VERSIONS = [
  define(
    'semver(string, bool?) -> Semver',
    "A version such as `'1.2.3-rc.1'`. With `true`, it also takes `'v1.2'` and leading zeros.",
    readVersion,
    preload,
  ),
  define(
    'isSemver(string, bool?) -> bool',
    'Whether `semver` takes the text.',
    succeeds(readVersion),
    preload,
  ),
  number('major', 'first'),
  number('minor', 'second'),
  number('patch', 'third'),
  comparing(
    'Semver.isLessThan(Semver) -> bool',
    'Whether it is the earlier version.',
    (order) => order < 0,
  ),
  comparing(
    'Semver.isGreaterThan(Semver) -> bool',
    'Whether it is the later version.',
    (order) => order > 0,
  ),
  comparing(
    'Semver.compareTo(Semver) -> int',
    '-1 if it is earlier, 1 if it is later, and otherwise 0.',
    BigInt,
  ),
];
