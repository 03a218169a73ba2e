// The words for the built-in components. Whatever is not here takes its words from the schema.

import { own } from './shapes';

/** A matcher states (`is over`), and a rule demands (`must be over`). */
export type Mood = 'is' | 'must';

export interface Phrase extends Record<Mood, string> {
  /** The component's id, less `-matcher` or `-rule`. */
  name: string;
  group: string;
  /** The settings that the words already say. */
  fixed: Record<string, string>;
  /** The settings that complete the sentence. */
  inline: string[];
}

const phrases = (
  group: string,
  rows: [name: string, is: string, must: string, inline?: string[], fixed?: Phrase['fixed']][],
): Phrase[] =>
  rows.map(([name, is, must, inline = [], fixed = {}]) => ({
    name,
    group,
    is,
    must,
    inline,
    fixed,
  }));

const DAY = ['value', 'plus', 'timeZone'];
const moment = (operator: string) => ({ operator, as: 'date' });

export const PHRASES: readonly Phrase[] = [
  ...phrases('Value', [
    ['field-equals', 'is', 'must be', ['value']],
    ['field-not-equals', 'is not', 'must not be', ['value']],
    ['field-in', 'is one of', 'must be one of', ['values']],
    ['field-not-in', 'is not one of', 'must not be one of', ['values']],
    ['field-in', 'is in the list', 'must be in the list', ['list']],
    ['field-not-in', 'is not in the list', 'must not be in the list', ['list']],
    ['field-not-empty', 'is not empty', 'must not be empty'],
    ['field-exists', 'is present', 'must be present'],
    ['field-absent', 'is missing', 'must be missing'],
    ['field-type', 'is of type', 'must be of type', ['type']],
  ]),
  ...phrases('Numbers', [
    ['field-compare', 'is over', 'must be over', ['value'], { operator: '>' }],
    ['field-compare', 'is at least', 'must be at least', ['value'], { operator: '>=' }],
    ['field-compare', 'is under', 'must be under', ['value'], { operator: '<' }],
    ['field-compare', 'is at most', 'must be at most', ['value'], { operator: '<=' }],
    ['field-range', 'is in the range', 'must be in the range', ['min', 'max']],
  ]),
  ...phrases('Dates', [
    ['field-date', 'is before', 'must be before', DAY, { operator: '<' }],
    ['field-date', 'is on or before', 'must be on or before', DAY, { operator: '<=' }],
    ['field-date', 'is on', 'must be on', DAY, { operator: '==' }],
    ['field-date', 'is on or after', 'must be on or after', DAY, { operator: '>=' }],
    ['field-date', 'is after', 'must be after', DAY, { operator: '>' }],
  ]),
  ...phrases('Exact moments', [
    ['field-compare', 'is before the moment', 'must be before the moment', ['value'], moment('<')],
    [
      'field-compare',
      'is at or before the moment',
      'must be at or before the moment',
      ['value'],
      moment('<='),
    ],
    [
      'field-compare',
      'is at or after the moment',
      'must be at or after the moment',
      ['value'],
      moment('>='),
    ],
    ['field-compare', 'is after the moment', 'must be after the moment', ['value'], moment('>')],
  ]),
  ...phrases('Text and lists', [
    ['field-contains', 'contains', 'must contain', ['value']],
    ['field-length', 'has a length', 'must have a length', ['min', 'max']],
    ['field-format', 'is a valid', 'must be a valid', ['format']],
    ['field-matches', 'matches the pattern', 'must match the pattern', ['pattern']],
    ['field-unique', 'has no repeats', 'must have no repeats'],
    ['each', 'has only items where', 'must have only items where'],
    ['some', 'has an item where', 'must have an item where'],
  ]),
  ...phrases('Groups', [
    ['any-of', 'at least one of these is true', 'at least one of these must be true'],
    ['all-of', 'all of these are true', 'all of these must be true'],
    ['none-of', 'none of these is true', 'none of these may be true'],
  ]),
  ...phrases('Advanced', [
    ['table', 'this table holds', 'this table must hold'],
    ['cel', 'this CEL formula is true', 'this CEL formula must be true', ['cel']],
    ['expression', 'this json-rules rule holds', 'this json-rules rule must hold', ['expression']],
    ['filter', 'this JSON-Filter matches', 'this JSON-Filter must match', ['filter']],
  ]),
];

/** A table's operators. A `when` column states, and a `then` column demands. */
export const COLUMN_WORDS: Record<string, Record<Mood, string>> = {
  '==': { is: 'is', must: 'must be' },
  '!=': { is: 'is not', must: 'must not be' },
  '<=': { is: 'is at most', must: 'must be at most' },
  '<': { is: 'is under', must: 'must be under' },
  '>=': { is: 'is at least', must: 'must be at least' },
  '>': { is: 'is over', must: 'must be over' },
};

export const UNITS = ['years', 'months', 'days'];

/** The word that leads up to a setting in a sentence. */
export const LEAD_INS: Record<string, string> = { min: 'from', max: 'up to' };

const LABELS: Record<string, string> = {
  jsonPath: 'Field',
  valuePath: 'Other field',
  valuesPath: 'Other field',
  min: 'Minimum',
  max: 'Maximum',
  cel: 'Formula',
  as: 'Compare as',
  optional: 'May be missing',
  nullable: 'May be null',
  trim: 'Spaces count as empty',
  messages: 'Translations',
  messageExpression: 'Message formula',
  onError: 'If a custom check breaks',
  ignoreWarnings: 'Warnings to ignore',
};

const CHOICES: Record<string, Record<string, string>> = {
  type: { string: 'text', integer: 'whole number', boolean: 'true or false', array: 'list' },
  format: {
    email: 'email address',
    url: 'web address',
    uuid: 'UUID',
    ip: 'IP address',
    'date-time': 'date and time',
    iban: 'IBAN',
    country: 'country code',
    currency: 'currency code',
  },
  onError: { refuse: 'refuse the request', allow: 'let the request through' },
};

/** `maxAge` and `max-age` become `max age`. */
export function inWords(name: string): string {
  return name
    .replace(/(?<=[a-z\d])[A-Z](?=[a-z])/g, (letter) => ` ${letter.toLowerCase()}`)
    .replace(/(?<=.)[-_]+/g, ' ');
}

export function labelOf(key: string): string {
  return own(LABELS, key) ?? inWords(key).replace(/^./, (letter) => letter.toUpperCase());
}

export function choiceLabel(key: string, value: unknown): string {
  return typeof value === 'string'
    ? (own(own(CHOICES, key), value) ?? value)
    : JSON.stringify(value);
}
