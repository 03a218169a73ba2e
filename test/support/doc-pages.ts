import { readdirSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { RuleSetValidator } from 'nestjs-json-validation/core';
import { parseAllDocuments } from 'yaml';
import { RuleFiles } from '../../libs/json-validation/src/engine/validator/load-rule-files.js';
import { folderWith, ROOT } from './files.js';

export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export const read = (page) => readFileSync(join(ROOT, page), 'utf8');

export const blocksIn = (text, language) =>
  [...text.matchAll(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``, 'g'))].map(([, code]) => code);

export const documentsOf = (yaml) =>
  parseAllDocuments(yaml).map((document) => {
    if (document.errors.length > 0) throw document.errors[0];
    return document.toJS();
  });

const documentsIn = (text) => blocksIn(text, 'yaml').flatMap(documentsOf);
export const listsIn = (text) => documentsIn(text).filter((document) => 'type' in document);
export const ruleSetsIn = (text) => documentsIn(text).filter((document) => !('type' in document));

/**
 * Has the lists that the page shows, and those of docs/lists.md. A list's `file` is its page's block
 * in the language of that extension.
 */
export function validatorFor(page) {
  const validator = new RuleSetValidator();
  for (const text of [page, ...PAGES.filter((one) => one === 'docs/lists.md')].map(read)) {
    for (const list of listsIn(text)) {
      const own = new RuleSetValidator().engine;
      const file = list.file && { [list.file]: blocksIn(text, extname(list.file).slice(1))[0] };
      new RuleFiles([folderWith({ 'list.json': list, ...file })], own).loadRuleSets();
      if (!validator.engine.lists.get(list.name))
        validator.engine.addList(own.lists.get(list.name));
    }
  }
  return validator;
}
