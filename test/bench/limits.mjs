import { OTHERS, WITHOUT_KEYS } from '../support/bytes.mjs';
import { BODIES, HEAVY, ORDINARY, ruleSetsOf } from './heavy.mjs';
import { elapsed, race, round, target } from './measure.mjs';
import { ours } from './peers.mjs';

const MEGABYTE = 1_000_000;
const parsed = (body) => JSON.parse(JSON.stringify(body));

/** What one body can cost. It runs under a heap of 256 MB. */
export async function limits() {
  const rows = {};
  for (const [name, body, rule] of HEAVY) {
    const validator = ours(ruleSetsOf(rule, 2000));
    const payload = parsed(BODIES[body](MEGABYTE));
    let verdict;
    globalThis.gc();
    const time = await elapsed(() => (verdict = validator.checkSync(payload)));
    const limit = /limits\.\w+/.exec(JSON.stringify(verdict))?.[0];
    rows[name] = { seconds: round(time / 1000), result: verdict.valid ? 'passed' : limit };
  }
  console.table(rows);
  const results = Object.values(rows);
  target(
    'seconds for the worst body',
    Math.max(...results.map((row) => row.seconds)),
    'at most',
    3,
  );
  target('refusals that name no limit', results.filter((row) => !row.result).length, 'at most', 0);

  const validator = ours([{ name: 'ordinary', rules: ORDINARY }]);
  const sized = (bytes) => {
    const payloads = [parsed(BODIES.lines(bytes))];
    if (!validator.checkSync(payloads[0]).valid) throw new Error('The ordinary body was refused');
    return { check: (payload) => validator.checkSync(payload).valid, payloads };
  };
  const { small, large } = await race({ small: sized(MEGABYTE / 10), large: sized(MEGABYTE) });
  target('time for 1 MB / time for 100 KB', large / small, 'at most', 12);
  await bytes();
}

/** gRPC takes 4 MB by default. The smaller size is about the most whose keys the limit pays for. */
async function bytes() {
  const rows = {};
  for (const [name, rule] of Object.entries({ ...WITHOUT_KEYS, ...OTHERS })) {
    const validator = ours([{ name, rules: [rule] }]);
    rows[name] = {};
    for (const size of [1, 4]) {
      const [photo, copy] = [Buffer.alloc(size * MEGABYTE), Buffer.alloc(size * MEGABYTE)];
      globalThis.gc();
      rows[name][`check ${size} MB`] = round(
        await elapsed(() => validator.checkSync({ photo, copy })),
      );
      rows[name][`explain ${size} MB`] = round(
        await elapsed(() => validator.explain({ photo, copy })),
      );
    }
  }
  console.table(rows);
  const worst = (column) => Math.max(...Object.values(rows).map((row) => row[column]));
  target('ms for the worst rule on 4 MB of bytes', worst('check 4 MB'), 'at most', 500);
  target('ms for the worst rule on 1 MB of bytes', worst('check 1 MB'), 'at most', 3000);
}
