// Each way in which a rule can meet the bytes at `$.photo` and `$.copy`, for a test and the benchmark.

const field = (name, jsonPath, more) => ({ id: `field-${name}-rule`, jsonPath, ...more });
const cel = (text) => ({ id: 'cel-rule', cel: text });
const expression = (tree) => ({ id: 'expression-rule', expression: tree });

/** These hold for any two equal runs of ten bytes or more, and need not list the bytes' keys. */
export const WITHOUT_KEYS = {
  length: field('length', '$.photo', { min: 10 }),
  'not empty': field('not-empty', '$.photo'),
  descendants: field('absent', '$..x'),
  'length()': field('range', '$.photo.length()', { min: 10 }),
  'length in a filter': field('exists', '$[?length(@) >= 10]'),
  'equal to bytes': field('equals', '$.photo', { valuePath: '$.copy' }),
  'unequal to an object': field('not-equals', '$.photo', { value: { a: 1 } }),
  'CEL: size': cel('size(body.photo) >= 10'),
  'CEL: equality': cel("body.photo == body.copy && body.photo != {'a': 1}"),
  'a Jayway scan': expression({ type: 'exists', path: '$..photo' }),
};

/** These go through the keys, or fail and quote the value. */
export const OTHERS = {
  wildcard: field('range', '$.photo.*', { max: 255 }),
  'all descendants': field('exists', '$..*'),
  'a filter': field('absent', '$.photo[?@ > 255]'),
  'keys()': field('length', '$.photo.keys()', { min: 1 }),
  'key names': field('not-equals', '$.photo.*~', { value: 'x' }),
  unique: field('unique', '$.*'),
  'in a list': field('in', '$.photo', { values: [{ a: 1 }, 2] }),
  'too long': field('length', '$.photo', { max: 3 }),
  quoted: field('equals', '$.photo', { value: 1 }),
  'CEL: a loop': cel('body.photo.all(key, body.photo[key] < 256)'),
  'CEL: distinct': cel('size([body.photo, body.copy].distinct()) == 1'),
  'CEL: a failure': cel("body.photo['0'] == 'x' || body.photo.exists(key, key == 'x')"),
  'a failed expression': expression({ type: 'equals', path: '$.photo', value: 1 }),
  'a failed filter': { id: 'filter-rule', filter: { eq: { field: '$.photo', value: 1 } } },
};
