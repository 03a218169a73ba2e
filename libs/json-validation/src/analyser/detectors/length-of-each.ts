// `length-of-each`: a length is asked of a filter's matches, where their number was probably meant.

import { quote } from '../../base/json/quote.js';
import { detector } from '../survey/survey.js';
import { pathPointer } from '../survey/uses.js';

export const lengthOfEach = detector('length-of-each', function* ({ uses }) {
  for (const use of uses) {
    const last = use.hints.measures ? use.path?.query?.segments.at(-1) : undefined;
    if (last?.kind !== 'selection' || !last.selectors.some(({ kind }) => kind === 'filter'))
      continue;
    yield {
      pointer: pathPointer(use),
      message: `This measures each value that the filter finds, and does not count them. To count them, use \`field-range\` on ${quote(`count(${use.path!.text})`)}`,
    };
  }
});
