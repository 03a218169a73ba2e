// `cel-error`: a part of an expression is an error whenever it is reached.

import { detector } from '../survey/survey.js';
import { typeFindings } from '../survey/type-reports.js';

export const celError = detector('cel-error', (survey) => typeFindings(survey, 'cel-error'));
