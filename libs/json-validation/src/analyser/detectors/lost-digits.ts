// `lost-digits`: an expression compares an integer of 2^53 or more with a number that JSON has rounded.
// The built-in checks refuse such an operand on load.

import { detector } from '../survey/survey.js';
import { typeFindings } from '../survey/type-reports.js';

export const lostDigits = detector('lost-digits', (survey) => typeFindings(survey, 'lost-digits'));
