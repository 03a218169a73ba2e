import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { expect, it } from 'vitest';

/** Each wing with its folders. `.` stands for the wing's own files. */
const WINGS = {
  base: ['libraries', 'cache', 'json', 'text', 'issues', 'runtime'],
  language: [
    'patterns',
    'paths',
    'lists',
    'conditions',
    'secrets',
    'interpreter',
    'dialects',
    'components',
    'rule-sets',
  ],
  analyser: ['shapes', 'survey', 'proofs', 'detectors', '.'],
  engine: ['compiler', 'context', 'rule-index', 'evaluation', 'validator'],
  activity: ['.'],
  storage: ['.', 'sql'],
  nest: ['internals', 'options', 'transports', 'handlers', 'host', 'request', 'admin', '.'],
  cli: ['.'],
};
const LAYERS = Object.entries(WINGS).flatMap(([wing, folders]) =>
  folders.map((folder) => `${wing}/${folder}`),
);

/** The command line is a client of the admin API. Its types load nothing. */
const ROUTE_TYPES = /^import type \{ AdminApi \} from .*/m;

function layerOf(file) {
  const [wing, folder, below] = file.split(sep);
  return `${wing}/${below ? folder : '.'}`;
}

it('a folder imports only from those before it, and only nest/ imports Nest', () => {
  const root = import.meta.dirname;
  const files = readdirSync(root, { recursive: true }).filter(
    (file) => file.includes(sep) && /(?<!\.spec|\.generated)\.ts$/.test(file),
  );
  const wrong = files.flatMap((file) => {
    const allowed = LAYERS.slice(0, LAYERS.indexOf(layerOf(file)) + 1).filter(
      (layer) => file.startsWith('nest') || !layer.startsWith('nest'),
    );
    const text = readFileSync(join(root, file), 'utf8');
    return [
      ...(file.startsWith('cli') ? text.replace(ROUTE_TYPES, '') : text).matchAll(
        /from '([^']+)'/g,
      ),
    ]
      .filter(([, source]) =>
        source.startsWith('.')
          ? !allowed.includes(layerOf(relative(root, join(root, dirname(file), source))))
          : !file.startsWith('nest') && /^(?:@nestjs|rxjs)/.test(source),
      )
      .map(([, source]) => `${file} imports ${source}`);
  });
  expect(new Set(files.map(layerOf))).toEqual(new Set(LAYERS));
  expect(wrong).toEqual([]);
});
