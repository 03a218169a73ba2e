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
}
