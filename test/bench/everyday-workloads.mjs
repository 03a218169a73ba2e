// Rules of the kinds that an application has besides equalities and ranges on fixed fields. Each
// workload is rule sets, payloads that pass and fail and, where no schema can say it, plain code.
import { order } from './workloads.mjs';

const list = (length, make) => Array.from({ length }, (_, i) => make(i));
/** Through JSON text, as a request's body comes. */
const bodies = (length, make) => JSON.parse(JSON.stringify(list(length, make)));

let seed = 19_700_101;
const below = (bound) => (seed = (seed * 48_271) % 2_147_483_647) % bound;
const pick = (values) => values[below(values.length)];
const digits = (length, base = 10) => list(length, () => below(base).toString(base)).join('');
const twoDigits = (from, to) => String(from + below(to - from + 1)).padStart(2, '0');

/** Each field has a setting for its rule, a maker of good values, and a bad value. */
function form(id, setting, fields) {
  const entries = Object.entries(fields);
  const make = (wrong) =>
    Object.fromEntries(entries.map(([key, [, good, bad]], i) => [key, i === wrong ? bad : good()]));
  const rules = entries.map(([key, [value]]) => ({ id, jsonPath: `$.${key}`, [setting]: value }));
  return {
    ruleSets: [{ name: 'form', rules }],
    passing: bodies(512, () => make(-1)),
    failing: bodies(256, (i) => make(i % entries.length)),
  };
}

/** Patterns with groups and alternatives. */
export const groups = () =>
  form('field-matches-rule', 'pattern', {
    opens: ['^([01]\\d|2[0-3]):[0-5]\\d(:[0-5]\\d)?$', () => `${twoDigits(0, 23)}:45`, '24:00'],
    price: ['^-?\\d{1,3}(,\\d{3})*(\\.\\d{2})?$', () => `${below(99)},${digits(3)}.50`, '1,23'],
    locale: [
      '^[a-z]{2,3}(-[A-Z][a-z]{3})?(-([A-Z]{2}|\\d{3}))?$',
      () => pick(['de-AT', 'zh-Hant-TW', 'es-419']),
      'de_AT',
    ],
    branch: [
      '^(feature|fix|chore)/\\w+([.-]\\w+)*$',
      () => `${pick(['fix', 'feature'])}/ticket-${digits(4)}-retry`,
      'fix/',
    ],
    contact: [
      '^[\\w.+-]+@([\\w-]+\\.)+[A-Za-z]{2,}$',
      () => `desk.${digits(3)}@mail.example.net`,
      'desk@net',
    ],
    device: [
      '^([0-9a-f]{2}[:-]){5}[0-9a-f]{2}$',
      () => list(6, () => digits(2, 16)).join(':'),
      '00:11',
    ],
    attachment: [
      '\\.(pdf|docx?|xlsx?|csv)$',
      () => `reports/${digits(6)}/summary.${pick(['pdf', 'xlsx'])}`,
      'a.pdf.sh',
    ],
  });

/** Well-known formats. */
export function formats() {
  const day = () => `20${twoDigits(0, 30)}-${twoDigits(1, 12)}-${twoDigits(1, 28)}`;
  return form('field-format-rule', 'format', {
    replyTo: ['email', () => `billing+${digits(4)}@mail.example.net`, 'billing@'],
    callback: ['url', () => `https://hooks.example.net/v2/${digits(8, 16)}?retry=1`, 'hooks'],
    request: [
      'uuid',
      () =>
        [
          digits(8, 16),
          digits(4, 16),
          `4${digits(3, 16)}`,
          `9${digits(3, 16)}`,
          digits(12, 16),
        ].join('-'),
      '1234',
    ],
    due: ['date', day, '2025-02-30'],
    signed: [
      'date-time',
      () => `${day()}T${twoDigits(0, 23)}:07:59${pick(['Z', '.250Z', '+02:00'])}`,
      '2025-01-01',
    ],
    client: ['ip', () => `198.51.${below(256)}.${below(256)}`, '198.51.100.256'],
  });
}

function mentions(value, name) {
  if (Array.isArray(value)) return value.some((one) => mentions(one, name));
  if (value && typeof value === 'object')
    for (const key in value) if (key === name || mentions(value[key], name)) return true;
  return false;
}

/** A shipment of 20 parcels under a filter, a descent, uniqueness and a sum. */
export function queries() {
  const make = (fault) => {
    const parcels = list(20, (i) => ({
      label: `P${100 + i}`,
      service: pick(['road', 'road', 'rail', 'air']),
      grams: 50 + below(1900),
    }));
    if (fault === 0) Object.assign(parcels[7], { service: 'air', grams: 2001 });
    if (fault === 1) parcels[12].label = parcels[3].label;
    const sender = { account: below(1e5), town: 'Graz', ...(fault === 2 && { cardNumber: '1' }) };
    const grams = parcels.reduce((sum, parcel) => sum + parcel.grams, Number(fault === 3));
    return { sender, grams, parcels };
  };
  const rules = [
    { id: 'field-unique-rule', jsonPath: '$.parcels[*].label' },
    {
      id: 'field-range-rule',
      jsonPath: "$.parcels[?@.service == 'air'].grams",
      min: 50,
      max: 2000,
    },
    { id: 'field-equals-rule', jsonPath: '$.grams', valuePath: 'sum($.parcels[*].grams)' },
    { id: 'field-absent-rule', jsonPath: '$..cardNumber' },
  ];
  return {
    ruleSets: [{ name: 'shipment', rules }],
    passing: bodies(512, () => make(-1)),
    failing: bodies(256, (i) => make(i % 4)),
    plain(body) {
      const labels = new Set();
      let rest = body.grams;
      for (const parcel of body.parcels) {
        if (parcel.service === 'air' && (parcel.grams < 50 || parcel.grams > 2000)) return false;
        labels.add(parcel.label);
        rest -= parcel.grams;
      }
      return rest === 0 && labels.size === body.parcels.length && !mentions(body, 'cardNumber');
    },
  };
}

/** The rules of `order`, written in CEL. */
export function cel() {
  const rules = [
    "body.payment in ['card', 'iban', 'cash', 'gift', 'wire', 'bill']",
    'body.sum >= 1 && body.sum <= 9000',
    "body.buyer.number != '' && body.buyer.mail != '' && body.buyer.rating >= 1 && body.buyer.rating <= 100",
    "body.delivery.depot in ['AMS', 'LYS', 'OSL', 'VIE'] && body.delivery.postcode != '' && body.delivery.carrier != 'rocket'",
    "body.lines.size() > 0 && body.lines.all(line, line.article != '' && line.count >= 1 && line.count <= 50 && line.cost >= 0.01 && line.cost <= 900)",
  ].map((cel) => ({ id: 'cel-rule', cel }));
  const matchers = [{ id: 'cel-matcher', cel: "body.document == 'order'" }];
  return { ...order(), ruleSets: [{ name: 'order', matchers, rules }] };
}

/** With scopes and a context, as a request has. The rules read little of the context. */
export function caller() {
  const [context] = bodies(1, () => ({
    office: 31,
    user: {
      number: 5120,
      login: 'm.keller',
      groups: ['staff', 'travel', 'approvers'],
      grants: list(32, (i) => `ledger/${i}/read`),
      session: { issued: 1_790_000_000, method: 'passkey', device: 'laptop' },
    },
  }));
  const allowances = new Map(list(100, (office) => [office, 300 + office]));
  return {
    options: { scopes: ['expenses'], context },
    ruleSets: Array.from(allowances, ([office, max]) => ({
      name: `office ${office}`,
      scopes: ['expenses'],
      matchers: [{ id: 'field-equals-matcher', jsonPath: '$context.office', value: office }],
      rules: [
        { id: 'field-range-rule', jsonPath: '$.euros', min: 1, max },
        { id: 'field-equals-rule', jsonPath: '$.claimant', valuePath: '$context.user.number' },
      ],
    })),
    passing: bodies(512, () => ({ claimant: 5120, euros: 1 + below(300) })),
    failing: bodies(256, (i) => ({ claimant: 5120 + (i % 2), euros: i % 2 ? 20 : 332 })),
    plain: ({ claimant, euros }) =>
      euros >= 1 && euros <= allowances.get(context.office) && claimant === context.user.number,
  };
}

const TARIFFS = 10_000;
const within = (tariff, { units }) => tariff === undefined || (units >= 1 && units <= 500 + tariff);

/** A rule set for each tariff. `choose` makes the fields by which a payload meets one of them. */
function tariffs(matcher, choose, plain) {
  return {
    ruleSets: list(TARIFFS, (i) => ({
      name: `tariff ${i}`,
      matchers: [matcher(i)],
      rules: [{ id: 'field-range-rule', jsonPath: '$.units', min: 1, max: 500 + i }],
    })),
    passing: bodies(2048, () => ({ units: 1 + below(500), ...choose() })),
    failing: bodies(256, () => ({ units: 500 + TARIFFS, ...choose() })),
    plain,
  };
}
const tariffsBy = (key) => new Map(list(TARIFFS, (i) => [key(i), i]));

/** Picked by a range of postcodes. */
export function bands() {
  const ends = Int32Array.from(list(TARIFFS, (i) => 9 * i + 8));
  return tariffs(
    (i) => ({ id: 'field-range-matcher', jsonPath: '$.postcode', min: 9 * i, max: ends[i] }),
    () => ({ postcode: below(9 * TARIFFS) }),
    (body) => {
      let first = 0;
      for (let last = TARIFFS - 1; first < last;) {
        const half = (first + last) >> 1;
        if (ends[half] < body.postcode) first = half + 1;
        else last = half;
      }
      return within(first, body);
    },
  );
}

/** Picked by the start of a telephone number. */
export function prefixes() {
  const area = (i) => `00${31_000 + i}`;
  const known = tariffsBy(area);
  return tariffs(
    (i) => ({ id: 'field-matches-matcher', jsonPath: '$.dialled', pattern: `^${area(i)}` }),
    () => ({ dialled: area(below(TARIFFS)) + digits(7) }),
    (body) => within(known.get(body.dialled.slice(0, 7)), body),
  );
}

/** Picked by a partner's name, however it is capitalised. */
export function codes() {
  const partner = (i) => `agency${i}`;
  const known = tariffsBy(partner);
  return tariffs(
    (i) => ({
      id: 'field-equals-matcher',
      jsonPath: '$.partner',
      value: partner(i),
      ignoreCase: true,
    }),
    () => ({ partner: `${pick(['AGENCY', 'Agency'])}${below(TARIFFS)}` }),
    (body) => within(known.get(body.partner.toLowerCase()), body),
  );
}

/** Picked by each of a journey's three legs. */
export function lines() {
  const route = (i) => `route/${i}`;
  const known = tariffsBy(route);
  return tariffs(
    (i) => ({ id: 'field-equals-matcher', jsonPath: '$.legs[*].route', value: route(i) }),
    () => ({ legs: list(3, () => ({ route: route(below(TARIFFS)) })) }),
    (body) => body.legs.every((leg) => within(known.get(leg.route), body)),
  );
}

/** A limit for each of 250 regions and 8 plans, as a table of 2,000 rows and as two nested maps. */
export function table() {
  const rows = list(2000, (i) => [`region-${i >> 3}`, `plan-${i % 8}`, 100 + below(900)]);
  const limits = new Map();
  for (const [region, plan, most] of rows)
    limits.set(region, (limits.get(region) ?? new Map()).set(plan, most));
  const over = (excess) => {
    const [region, plan, most] = pick(rows);
    return { region, plan, total: most + excess };
  };
  const rule = {
    id: 'table-rule',
    when: [{ jsonPath: '$.region' }, { jsonPath: '$.plan' }],
    // oxlint-disable-next-line unicorn/no-thenable -- a table's field
    then: [{ jsonPath: '$.total', operator: '<=' }],
    rows,
  };
  return {
    ruleSets: [{ name: 'limits', rules: [rule] }],
    passing: bodies(4096, () => over(-below(100))),
    failing: bodies(256, () => over(1)),
    plain: (body) => body.total <= (limits.get(body.region)?.get(body.plan) ?? Infinity),
  };
}
