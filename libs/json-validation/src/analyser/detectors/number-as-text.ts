// `number-as-text`: an ordering against text that spells a number.

import { parseExactNumber } from '../../base/json/decimal-text.js';
import { quote } from '../../base/json/quote.js';
import { detector } from '../survey/survey.js';
import { operandPointer } from '../survey/uses.js';

export const numberAsText = detector('number-as-text', function* ({ uses }) {
  for (const use of uses) {
    const { bounds: [bound] = [], forNumbers } = use.hints;
    if (typeof bound !== 'string' || !parseExactNumber(bound)) continue;
    yield {
      pointer: operandPointer(use, bound),
      message: `${quote(`"${bound}"`)} is text, so a number cannot be compared with it, and text is compared letter by letter, which puts "5" after "1000". To compare numbers, ${forNumbers}`,
    };
  }
});
