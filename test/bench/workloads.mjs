// Each workload is rule sets, payloads that pass and fail, and the same check as plain code.
import { createRequire } from 'node:module';

const is = (jsonPath, value) => ({ id: 'field-equals-matcher', jsonPath, value });
const filled = (jsonPath) => ({ id: 'field-not-empty-rule', jsonPath });
const within = (jsonPath, min, max) => ({ id: 'field-range-rule', jsonPath, min, max });
const oneOf = (jsonPath, values) => ({ id: 'field-in-rule', jsonPath, values });
const never = (jsonPath, value) => ({ id: 'field-not-equals-rule', jsonPath, value });
const like = (jsonPath, pattern) => ({ id: 'field-matches-rule', jsonPath, pattern });

const inRange = (value, min, max) => typeof value === 'number' && value >= min && value <= max;
/** Through JSON text, as a request's body comes. */
const bodies = (length, make) =>
  Array.from({ length }, (_, i) => JSON.parse(JSON.stringify(make(i))));

let seed = 20_261_220;
const below = (bound) => (seed = (seed * 48_271) % 2_147_483_647) % bound;
const pick = (list) => list[below(list.length)];

export function small() {
  const signUp = (terms) => ({ version: 3, form: 'sign-up', terms, login: `member${below(900)}` });
  return {
    ruleSets: [
      {
        name: 'sign-up',
        matchers: [is('$.form', 'sign-up'), is('$.version', 3)],
        rules: [
          { id: 'field-equals-rule', jsonPath: '$.terms', value: 'accepted in full' },
          filled('$.login'),
        ],
      },
    ],
    passing: bodies(256, () => signUp('accepted in full')),
    failing: bodies(256, (i) => signUp(`declined ${i}`)),
    plain: (b) =>
      b.form !== 'sign-up' || b.version !== 3 || (b.terms === 'accepted in full' && !!b.login),
  };
}

const PAYMENTS = ['card', 'iban', 'cash', 'gift', 'wire', 'bill'];
const DEPOTS = ['AMS', 'LYS', 'OSL', 'VIE'];
const PATTERNS = {
  mail: '^[a-z0-9.]+@[a-z]+\\.[a-z]{2,8}$',
  postcode: '^[0-9]{4}$',
  article: '^ART-[0-9]{5}$',
};

export function order(_seed, { patterns = false } = {}) {
  const make = (wrongLine) => ({
    document: 'order',
    payment: pick(PAYMENTS),
    sum: 5 + below(80_000) / 100,
    buyer: {
      number: `b-${below(1e6)}`,
      mail: `client${below(1e6)}@example.org`,
      rating: 1 + below(90),
    },
    delivery: { depot: pick(DEPOTS), postcode: String(1000 + below(9000)), carrier: 'overland' },
    lines: Array.from({ length: 20 }, (_, i) => ({
      article: `ART-${10_000 + below(90_000)}`,
      count: i === wrongLine ? 0 : 1 + below(12),
      cost: (1 + below(20_000)) / 100,
    })),
  });
  const rules = [
    oneOf('$.payment', PAYMENTS),
    within('$.sum', 1, 9000),
    filled('$.buyer.number'),
    filled('$.buyer.mail'),
    within('$.buyer.rating', 1, 100),
    oneOf('$.delivery.depot', DEPOTS),
    filled('$.delivery.postcode'),
    never('$.delivery.carrier', 'rocket'),
    filled('$.lines'),
    filled('$.lines[*].article'),
    within('$.lines[*].count', 1, 50),
    within('$.lines[*].cost', 0.01, 900),
  ];
  if (patterns)
    rules.push(
      like('$.buyer.mail', PATTERNS.mail),
      like('$.delivery.postcode', PATTERNS.postcode),
      like('$.lines[*].article', PATTERNS.article),
    );
  const [mail, postcode, article] = Object.values(PATTERNS).map((source) => new RegExp(source));
  return {
    ruleSets: [{ name: 'order', matchers: [is('$.document', 'order')], rules }],
    passing: bodies(256, () => make(-1)),
    failing: bodies(256, (i) => make(i % 20)),
    plain: ({ document, payment, sum, buyer, delivery, lines }) =>
      document !== 'order' ||
      (PAYMENTS.includes(payment) &&
        inRange(sum, 1, 9000) &&
        !!buyer.number &&
        !!buyer.mail &&
        inRange(buyer.rating, 1, 100) &&
        DEPOTS.includes(delivery.depot) &&
        !!delivery.postcode &&
        delivery.carrier !== 'rocket' &&
        lines.length > 0 &&
        lines.every(
          (line) => line.article && inRange(line.count, 1, 50) && inRange(line.cost, 0.01, 900),
        ) &&
        (!patterns ||
          (mail.test(buyer.mail) &&
            postcode.test(delivery.postcode) &&
            lines.every((line) => article.test(line.article))))),
  };
}

const ACTIONS = ['book', 'change', 'cancel', 'upgrade'];

/** With `unindexed`, every second rule set picks its customer by a range, which no hash can find. */
export function tenants(_seed, { count, unindexed = false }) {
  const terms = Array.from({ length: count }, (_, i) => ({
    number: Math.floor(i / 4),
    action: ACTIONS[i % 4],
    most: 400 + i,
    payments: PAYMENTS.slice(0, 2 + (i % 5)),
    barred: `agent-${i % 9}`,
  }));
  const make = (nights) => {
    const { number, action } = pick(terms);
    return {
      customer: `customer-${number}`,
      number,
      action,
      nights,
      payment: pick(PAYMENTS.slice(0, 2)),
      guest: `g${below(1e6)}`,
      source: 'app',
    };
  };
  const byKey = new Map(terms.map((one) => [one.number * 4 + ACTIONS.indexOf(one.action), one]));
  return {
    ruleSets: terms.map(({ number, action, most, payments, barred }, i) => ({
      name: `customer-${number} ${action}`,
      matchers:
        unindexed && i % 2
          ? [{ id: 'field-equals-matcher', jsonPath: '$.number', value: number, tolerance: 0.1 }]
          : [is('$.action', action), is('$.customer', `customer-${number}`)],
      rules: [
        within('$.nights', 1, most),
        oneOf('$.payment', payments),
        filled('$.guest'),
        never('$.source', barred),
      ],
    })),
    passing: bodies(2048, () => make(1 + below(399))),
    failing: bodies(256, () => make(0)),
    plain(b) {
      const own = byKey.get(b.number * 4 + ACTIONS.indexOf(b.action));
      return (
        !own ||
        (inRange(b.nights, 1, own.most) &&
          own.payments.includes(b.payment) &&
          !!b.guest &&
          b.source !== own.barred)
      );
    },
  };
}

export const WEBHOOK_EVENTS = createRequire(import.meta.url)('@octokit/webhooks-examples');

/** Real GitHub payloads, large and of many shapes, with one rule set for each `action`. */
export function webhooks(events) {
  const examples = events
    .flatMap(({ examples }) => examples)
    .filter(({ action, sender, repository }) => action && sender && repository?.owner);
  const barred = new Map(examples.map(({ action }) => [action, `archive/${action}`]));
  const kinds = ['User', 'Organization', 'Bot'];
  return {
    ruleSets: Array.from(barred, ([action, name]) => ({
      name: action,
      matchers: [is('$.action', action)],
      rules: [
        within('$.sender.id', 1, 1e11),
        oneOf('$.sender.type', kinds),
        filled('$.repository.name'),
        filled('$.repository.owner.login'),
        never('$.repository.full_name', name),
      ],
    })),
    passing: bodies(examples.length, (i) => examples[i]),
    failing: bodies(examples.length, (i) => ({
      ...examples[i],
      sender: { ...examples[i].sender, id: 0 },
    })),
    plain: ({ action, sender, repository }) =>
      !barred.has(action) ||
      (inRange(sender.id, 1, 1e11) &&
        kinds.includes(sender.type) &&
        !!repository.name &&
        !!repository.owner.login &&
        repository.full_name !== barred.get(action)),
  };
}
