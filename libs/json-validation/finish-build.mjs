import { chmodSync, writeFileSync } from 'node:fs';

// The second copy is for Jest and other loaders that cannot require an ES module.
writeFileSync('dist/libs/json-validation-cjs/package.json', '{ "type": "commonjs" }\n');
// That file hides the root's `imports` from the copy, so the one module that needs them is shared.
writeFileSync(
  'dist/libs/json-validation-cjs/libraries/require.cjs',
  "module.exports = require('../../json-validation/libraries/require.cjs');\n",
);
chmodSync('dist/libs/json-validation/cli/main.js', 0o755);
