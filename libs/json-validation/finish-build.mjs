import { chmodSync, readFileSync, writeFileSync } from 'node:fs';

// The second copy is for Jest and other loaders that cannot require an ES module. Its files look for
// `imports` in the nearest package.json.
const { imports } = JSON.parse(readFileSync('package.json', 'utf8'));
writeFileSync(
  'dist/libs/json-validation-cjs/package.json',
  `${JSON.stringify({ type: 'commonjs', imports }, null, 2)}\n`,
);
chmodSync('dist/libs/json-validation/cli/main.js', 0o755);
