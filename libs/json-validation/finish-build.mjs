import { chmodSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';

const DIST = 'dist/libs/json-validation';
const ENTRIES = ['index', 'core', 'sqlite', 'postgres', 'cli/main'];

// Node takes longer to find and link some three hundred modules than to run them, so they are joined.
const { output } = await build({
  configFile: false,
  logLevel: 'warn',
  build: {
    ssr: true,
    write: false,
    minify: false,
    target: 'node20',
    rollupOptions: {
      input: Object.fromEntries(ENTRIES.map((name) => [name, `${DIST}/${name}.js`])),
      // Other packages stay outside, and so does the one module that requires them.
      external: (id) =>
        (/^[\w@#]/.test(id) && !id.startsWith('dist/') && !/^\w:[\\/]/.test(id)) ||
        id.endsWith('/require.cjs'),
      makeAbsoluteExternalsRelative: false,
      // Shared code goes beside that module, so that its relative path stays right.
      output: {
        chunkFileNames: 'base/libraries/[name].js',
        entryFileNames: '[name].js',
        keepNames: true,
      },
    },
  },
});
for (const file of readdirSync(DIST, { recursive: true }))
  if (file.endsWith('.js')) rmSync(join(DIST, file));
for (const { fileName, code } of output) writeFileSync(join(DIST, fileName), code);

// The second copy is for Jest and other loaders that cannot require an ES module.
writeFileSync(`${DIST}-cjs/package.json`, '{ "type": "commonjs" }\n');
// That file hides the root's `imports` from the copy, so the one module that needs them is shared.
writeFileSync(
  `${DIST}-cjs/base/libraries/require.cjs`,
  "module.exports = require('../../../json-validation/base/libraries/require.cjs');\n",
);
chmodSync(`${DIST}/cli/main.js`, 0o755);
