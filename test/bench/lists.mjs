import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { JsonValidationModule, RuleSetValidator } from 'nestjs-json-validation';
import { elapsed, race, round, target } from './measure.mjs';

const SIZE = 100_000;
const LARGEST = 1_000_000;

const many = (length, make) => Array.from({ length }, (_, i) => make(i));
/** As a request or a file would give them: flat strings that nothing else holds. */
const parsed = (value) => JSON.parse(JSON.stringify(value));
/** Spreads whole numbers evenly over 32 bits, without repeats. */
const scatter = (i) => Math.imul(i + 1, 0x9e3779b1) >>> 0;
const dotted = (bits) => [24, 16, 8, 0].map((shift) => (bits >>> shift) & 255).join('.');
const denying = (name) => ({
  name,
  rules: [{ id: 'field-not-in-rule', jsonPath: '$.value', list: 'Denied' }],
});

function domains() {
  const all = createRequire(import.meta.url)('disposable-email-domains');
  const entries = all.slice(0, SIZE);
  const set = new Set(entries);
  return {
    type: 'domain',
    entries,
    values: many(4096, (i) => {
      const host = [`firm${i}.com`, `mail.firm${i}.co.uk`, 'gmail.com', all[scatter(i) % SIZE]][
        i % 4
      ];
      return `${i % 3 === 0 ? 'Kim.Lee' : 'kim'}${i}@${host}`;
    }),
    isListed(address) {
      let host = address.slice(address.lastIndexOf('@') + 1).toLowerCase();
      while (!set.has(host)) {
        const dot = host.indexOf('.');
        if (dot < 0) return false;
        host = host.slice(dot + 1);
      }
      return true;
    },
  };
}

/** Ranges from /18 to /32 that do not overlap, so that the plain code can search them by halves. */
function ranges() {
  const firsts = Uint32Array.from(many(SIZE, (i) => Math.floor((i * 2 ** 18) / SIZE) * 2 ** 14));
  const prefixes = many(SIZE, (i) => 18 + (scatter(i) % 15));
  const lasts = firsts.map((first, i) => first + 2 ** (32 - prefixes[i]) - 1);
  return {
    type: 'ip',
    entries: many(SIZE, (i) => `${dotted(firsts[i])}/${prefixes[i]}`),
    values: many(4096, (i) => dotted(scatter(i))),
    isListed(address) {
      const bits = address.split('.').reduce((sum, octet) => sum * 256 + Number(octet), 0);
      let [low, high] = [0, SIZE - 1];
      while (low < high) {
        const middle = (low + high + 1) >>> 1;
        if (firsts[middle] <= bits) low = middle;
        else high = middle - 1;
      }
      return bits <= lasts[low];
    },
  };
}

async function lookups(label, { type, entries, values, isListed }) {
  const validator = new RuleSetValidator();
  validator.addList({ name: 'Denied', type, entries });
  validator.addRuleSet(denying('Deny'));
  const contenders = {
    ours: (body) => validator.checkSync(body).valid,
    plain: (body) => !isListed(body.value),
  };
  const bodies = parsed(values.map((value) => ({ value })));
  const payloads = bodies.filter(contenders.plain);
  if (payloads.length === bodies.length) throw new Error(`No value is listed: ${label}`);
  if (bodies.some((body) => contenders.ours(body) !== contenders.plain(body)))
    throw new Error(`The verdicts differ: ${label}`);
  const { ours, plain } = await race({
    ours: { check: contenders.ours, payloads },
    plain: { check: contenders.plain, payloads },
  });
  console.log(`${label}: ${round(ours)} ns, and plain code ${round(plain)} ns`);
  target(`${label}, ours / plain code`, ours / plain, 'at most', 3);
}

const rangeOfSix = (i) => `2001:db8:${(i >>> 16).toString(16)}:${(i & 0xffff).toString(16)}::/64`;
const LARGE_LISTS = {
  text: ['text', (i) => `Customer Name ${i}`],
  'exact-text': ['exact-text', (i) => `cus_${scatter(i).toString(36)}${i}`],
  number: ['number', (i) => 1e12 + i],
  domain: ['domain', (i) => `mail-${i}.example`],
  IPv4: ['ip', (i) => dotted(scatter(i))],
  IPv6: ['ip', rangeOfSix],
  'domains that expire': [
    'domain',
    (i) => ({ value: `mail-${i}.example`, until: '2030-01-01T00:00:00Z' }),
  ],
};

function heapBytes() {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

/** The most CPU time between two turns of the event loop. Other processes cannot add to that. */
async function longestHold(work) {
  const used = () => Object.values(process.cpuUsage()).reduce((a, b) => a + b) / 1000;
  let [longest, cpu, wall] = [0, used(), performance.now()];
  const turn = () => {
    const [nextCpu, nextWall] = [used(), performance.now()];
    // The collector's threads use CPU time beside the loop, so the wall clock bounds it too.
    longest = Math.max(longest, Math.min(nextCpu - cpu, nextWall - wall));
    [cpu, wall] = [nextCpu, nextWall];
  };
  let next = setImmediate(function again() {
    turn();
    next = setImmediate(again);
  });
  await work();
  clearImmediate(next);
  turn();
  return longest;
}

async function boot(list) {
  class Host {}
  Module({ imports: [JsonValidationModule.forRoot({ lists: [list] })] })(Host);
  return NestFactory.createApplicationContext(Host, { logger: false });
}

async function largeList(label) {
  const [type, entryAt] = LARGE_LISTS[label];
  await (await boot({ name: 'Denied', type, entries: [entryAt(0)] })).close();
  const before = heapBytes();
  const list = { name: 'Denied', type, entries: parsed(many(LARGEST, entryAt)) };
  heapBytes();
  let app, time;
  const hold = await longestHold(async () => {
    time = await elapsed(async () => (app = await boot(list)));
  });
  const validator = app.get(RuleSetValidator);
  for (let i = 0; i < 50; i++) validator.addRuleSet(denying(`Deny ${i}`));
  // The entries' own text still counts, since the list keeps it.
  list.entries = [];
  const bytes = (heapBytes() - before) / LARGEST;
  const last = entryAt(LARGEST - 1);
  const value = typeof last === 'number' ? last : (last.value ?? last).replace('/64', '');
  if (validator.checkSync({ value }, { now: 0 }).valid)
    throw new Error(`The last entry is not listed: ${label}`);
  await app.close();
  console.log(`1,000,000 entries, ${label}: loaded in ${round(time / 1000)} s`);
  target(`${label}, bytes of heap for each entry`, bytes, 'at most', 200);
  target(`${label}, longest hold of the event loop, ms`, hold, 'at most', 100);
}

/** Looking values up in shared lists, and loading the largest ones. */
export async function lists() {
  await lookups('an address against 100,000 domains', domains());
  await lookups('an IP address against 100,000 ranges', ranges());
  // A process for each, so that no list is collected while the next is measured.
  for (const label of Object.keys(LARGE_LISTS)) {
    const args = ['--expose-gc', import.meta.filename, label];
    if (spawnSync(process.execPath, args, { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
  }
}

if (process.argv[1] === import.meta.filename) await largeList(process.argv[2]);
