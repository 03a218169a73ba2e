// Rules that people write in good faith, and that do something else. Each is one YAML file.

/** A name, the warning, a word of its advice, and the condition. */
const ROWS = [
  ['Optional country', 'type-mismatch', 'orValue', `cel: "body.?country != 'KP'"`],
  ['Holiday', 'cel-error', "date('2026-12-24')", `cel: "now >= '2026-12-24'"`, 'matcher'],
  ['Seven days', 'cel-error', '168h', `cel: "timestamp(body.at) < now + duration('7d')"`],
  ['Thirty more', 'cel-error', '720h', `cel: 'timestamp(body.at) < now + 30'`],
  ['Closed day', 'type-mismatch', "date('2027-12-25')", `cel: "date(body.d) != '2027-12-25'"`],
  ['Denied id', 'lost-digits', 'sent as text', `cel: 'int(body.id) != 1234567890123456789'`],
  [
    'App version',
    'text-order',
    'semver(',
    `jsonPath: $.v, operator: '>=', value: 2.9.0`,
    'compare',
  ],
  ['Network', 'odd-value', 'cidr(', 'jsonPath: $.ip, values: [198.51.100.0/24]', 'not-in'],
  ['Embargo', 'odd-value', 'outer list', 'jsonPath: $.to, values: [*embargo, CU]', 'not-in'],
];

export const MISTAKES = ROWS.map(([name, code, advice, fields, kind]) => {
  const isMatcher = kind === 'matcher';
  const id = isMatcher ? 'cel-matcher' : kind ? `field-${kind}-rule` : 'cel-rule';
  const yaml = `name: ${name}
${isMatcher ? 'matchers' : 'rules'}:
  - { id: field-not-in-${isMatcher ? 'matcher' : 'rule'}, jsonPath: $.from, values: &embargo [KP, IR] }
  - { id: ${id}, ${fields} }
${isMatcher ? 'rules: [{ id: field-exists-rule, jsonPath: $.approvedBy }]' : ''}
`;
  return { name, code, advice, yaml, isMatcher };
});
