// The `require` calls behind libraries.ts. Only `require` is both late and synchronous, so this file
// is CommonJS in either build. Each name is a literal, so that a bundler can follow it.

export const requires = {
  classTransformer: (): unknown => require('class-transformer'),
  classTransformerStorages: (): unknown => [
    require('class-transformer/cjs/storage.js'),
    require('#class-transformer-storage'),
  ],
  classValidator: (): unknown => require('class-validator'),
  classValidatorJsonSchema: (): unknown => require('class-validator-jsonschema'),
  jsonP3: (): unknown => require('json-p3'),
  // package.json gives bundlers the ES build, since they cannot follow the default one.
  jsoncParser: (): unknown => require('#jsonc-parser'),
  jsonPathPlus: (): unknown => require('jsonpath-plus'),
  levenshtein: (): unknown => require('fastest-levenshtein'),
  papaparse: (): unknown => require('papaparse'),
  re2: (): unknown => require('re2js'),
  semverParse: (): unknown => require('semver/functions/parse.js'),
  yaml: (): unknown => require('yaml'),
  zod: (): unknown => require('zod'),
  zodToJsonSchema: (): unknown => require('zod-to-json-schema'),
};
