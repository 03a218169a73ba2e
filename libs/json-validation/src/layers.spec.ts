import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { expect, it } from 'vitest';

const LAYERS = [
  'libraries',
  'json',
  'cache',
  'text',
  'issues',
  'runtime',
  'patterns',
  'paths',
  'conditions',
  'interpreter',
  'compiler',
  'dialects',
  'components',
  'shapes',
  'rule-sets',
  'context',
  'rule-index',
  'evaluation',
  'analyser',
  'validator',
  'activity',
  'storage',
  'nest',
  'cli',
];

it('a folder imports only from those above it, and only nest/ imports Nest', () => {
  const root = import.meta.dirname;
  const files = readdirSync(root, { recursive: true }).filter(
    (file) => file.includes(sep) && /(?<!\.spec|\.generated)\.ts$/.test(file),
  );
  const wrong = files.flatMap((file) => {
    const [layer] = file.split(sep);
    const imports = [...readFileSync(join(root, file), 'utf8').matchAll(/from '([^']+)'/g)].map(
      ([, source]) => source,
    );
    return imports
      .filter((source) => {
        if (!source.startsWith('.')) return layer !== 'nest' && /^(?:@nestjs|rxjs)/.test(source);
        const [target] = relative(root, join(root, dirname(file), source)).split(sep);
        return (
          !LAYERS.slice(0, LAYERS.indexOf(layer) + 1).includes(target) ||
          (layer === 'cli' && target === 'nest')
        );
      })
      .map((source) => `${file} imports ${source}`);
  });
  expect(files.length).toBeGreaterThan(50);
  expect(wrong).toEqual([]);
});
