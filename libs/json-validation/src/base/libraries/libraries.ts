// Other packages, each loaded when it is first used, so that a host pays only for what its rule sets
// need. Elsewhere, import only their types, and call these functions inside a function: where you
// can, in one that runs when a rule set is loaded, so that no request waits for the disk.

import type { MetadataStorage } from 'class-transformer/types/MetadataStorage.js';
import type { z } from 'zod';
import { lazy } from './lazy.js';
import { requires } from './require.cjs';

export type Zod = typeof z;

/** What is used of semver's class, which comes without types. */
export interface SemVer {
  readonly major: number;
  readonly minor: number;
  readonly patch: number;
  /** Without the build, which has no part in a comparison. */
  readonly version: string;
  compare(other: SemVer): number;
}

const library = <T extends object>(load: () => unknown) => lazy(load as () => T);

export const zod = lazy(() => (requires.zod() as { z: Zod }).z);
export const zodToJsonSchema = library<typeof import('zod-to-json-schema')>(
  requires.zodToJsonSchema,
);
export const classTransformer = library<typeof import('class-transformer')>(
  requires.classTransformer,
);
export const classValidator = library<typeof import('class-validator')>(requires.classValidator);
export const classValidatorJsonSchema = library<typeof import('class-validator-jsonschema')>(
  requires.classValidatorJsonSchema,
);
export const jsonP3 = library<typeof import('json-p3')>(requires.jsonP3);
export const jsoncParser = library<typeof import('jsonc-parser')>(requires.jsoncParser);
export const jsonPathPlus = library<typeof import('jsonpath-plus')>(requires.jsonPathPlus);
export const levenshtein = library<typeof import('fastest-levenshtein')>(requires.levenshtein);
export const papaparse = library<typeof import('papaparse')>(requires.papaparse);
export const re2 = library<typeof import('re2js')>(requires.re2);
export const semverParse = library<(text: string) => SemVer | null>(requires.semverParse);
export const yaml = library<typeof import('yaml')>(requires.yaml);

/**
 * Where `@Type()` keeps its notes. class-transformer does not export it, and each of its builds has
 * its own, so this finds the one that belongs to the build which Node or the bundler chose.
 */
export const classTransformerStorage = lazy((): MetadataStorage => {
  class Probe {}
  // Unlike `@Type()`, this works without reflect-metadata.
  classTransformer().Expose()(Probe.prototype, 'probe');
  const storages = (
    requires.classTransformerStorages() as { defaultMetadataStorage: MetadataStorage }[]
  ).map((build) => build.defaultMetadataStorage);
  return storages.find((storage) => storage.findExposeMetadata(Probe, 'probe')) ?? storages[0]!;
});
