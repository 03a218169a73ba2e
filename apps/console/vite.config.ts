import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { defineConfig, type Plugin } from 'vite';

const here = (path: string) => new URL(path, import.meta.url);

/** Writes the build into the library as a module, which needs no path to be found and survives bundlers. */
const embed: Plugin = {
  name: 'embed-in-library',
  enforce: 'post',
  generateBundle(_, bundle) {
    const files = { html: readFileSync(here('index.html'), 'utf8'), script: '', style: '' };
    for (const file of Object.values(bundle)) {
      if (file.type === 'chunk') files.script += file.code;
      else files.style += String(file.source);
    }
    files.script = `/*! Includes CodeMirror and Lezer, (C) Marijn Haverbeke and others, Preact, (C) Jason Miller, Papa Parse, (C) Matthew Holt, and jsonc-parser, (C) Microsoft, under the MIT licence. */\n${files.script}`;
    const source = Object.entries(files).map(
      ([name, text]) => `export const ${name}: string = ${JSON.stringify(text)};\n`,
    );
    writeFileSync(
      here('../../libs/json-validation/src/nest/admin/console.generated.ts'),
      source.join(''),
    );
  },
};

export default defineConfig({
  plugins: [embed],
  resolve: {
    alias: { '../libraries/libraries.js': fileURLToPath(here('src/libraries.ts')) },
  },
  oxc: { jsx: { runtime: 'automatic', importSource: 'preact' } },
  build: {
    write: false,
    lib: { entry: 'src/main.tsx', formats: ['iife'], name: 'console_', cssFileName: 'console' },
  },
});
