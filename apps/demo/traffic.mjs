// npm run traffic: stores a list and three rule sets in the running demo, and sends it 300 varied orders.

const { PORT = 3000, RULES_TOKEN } = process.env;
const ORDERS = 300;

const LIST = { name: 'Old coupons', type: 'text', entries: ['SPRING', 'LAUNCH'] };

const RULE_SETS = [
  {
    name: 'Large orders need an approver',
    scopes: ['orders'],
    matchers: [{ id: 'field-compare-matcher', jsonPath: '$.total', operator: '>', value: 2000 }],
    rules: [{ id: 'field-not-empty-rule', jsonPath: '$.approvedBy' }],
  },
  {
    name: 'A limit for new customers',
    description: 'A first order is at most 500',
    scopes: ['orders'],
    mode: 'audit',
    matchers: [{ id: 'field-equals-matcher', jsonPath: '$.customer.tier', value: 'new' }],
    rules: [{ id: 'field-compare-rule', jsonPath: '$.total', operator: '<=', value: 500 }],
  },
  {
    name: 'Expired coupons',
    scopes: ['orders'],
    rules: [
      {
        id: 'field-not-in-rule',
        jsonPath: '$.coupon',
        list: LIST.name,
        message: 'This coupon has expired',
      },
    ],
  },
];

const CURRENCIES = { DE: 'EUR', FR: 'EUR', NL: 'EUR', GB: 'GBP', US: 'USD' };
const pick = (...values) => values[Math.floor(Math.random() * values.length)];
const sometimes = (share, value) => (Math.random() < share ? value : undefined);

function order(number) {
  const country = pick(...Object.keys(CURRENCIES));
  const item = () => ({
    sku: sometimes(0.02, 'INK-9') ?? pick('PEN-1', 'PAD-2'),
    quantity: pick(1, 1, 2, 3, 10, 40),
  });
  const total = Math.round(500 + 300_000 * Math.random() ** 4) / 100;
  return {
    total,
    currency: CURRENCIES[country],
    country,
    approvedBy: sometimes(total > 1000 ? 0.5 : 0, pick('purchasing', 'finance')),
    coupon: sometimes(0.1, pick('WELCOME', 'WINTER', 'spring')),
    cardNumber: sometimes(0.6, '4242424242424242'),
    customer: {
      email: `customer${number % 90}@example.com`,
      tier: pick('new', 'regular', 'regular', 'business'),
    },
    items: Array.from({ length: pick(1, 1, 2, 3) }, item),
  };
}

async function send(method, path, body, headers = {}) {
  const url = `http://127.0.0.1:${PORT}${path}`;
  const response = await fetch(url, {
    method,
    headers: { 'Content-Type': 'application/json', ...headers },
    body: JSON.stringify(body),
  }).catch(() => {
    console.error(`Nothing answers at ${url}. Run \`npm start\` in another terminal first.`);
    process.exit(1);
  });
  return { status: response.status, text: await response.text() };
}

async function store(kind, document) {
  // 412 says that it is there already, perhaps with your edits.
  const { status, text } = await send(
    'PUT',
    `/jsonvalidation/${kind}/${encodeURIComponent(document.name)}`,
    document,
    {
      'If-None-Match': '*',
      ...(RULES_TOKEN && { Authorization: `Bearer ${RULES_TOKEN}` }),
    },
  );
  if (status !== 201 && status !== 412)
    throw new Error(`Saving "${document.name}" gave ${status}: ${text}`);
}

await store('lists', LIST);
for (const ruleSet of RULE_SETS) await store('rule-sets', ruleSet);

let refused = 0;
for (let number = 0; number < ORDERS; number++)
  if ((await send('POST', '/orders', order(number))).status !== 201) refused++;
console.log(
  `Sent ${ORDERS} orders, of which ${refused} were refused. See them at http://127.0.0.1:${PORT}/`,
);
