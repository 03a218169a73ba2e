import { chmodSync, writeFileSync } from 'node:fs';

// The second copy is for Jest and other loaders that cannot require an ES module.
writeFileSync('dist/libs/json-validation-cjs/package.json', '{ "type": "commonjs" }\n');
chmodSync('dist/libs/json-validation/cli/main.js', 0o755);
