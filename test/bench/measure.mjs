export const median = (values) => percentile(values, 0.5);
export const percentile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];
export const round = (value) => Number(value.toPrecision(3));

export async function elapsed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Prints whether a target holds. */
export function target(label, value, relation, bound) {
  const holds = relation === 'at most' ? value <= bound : value >= bound;
  console.log(`${holds ? 'holds ' : 'MISSED'}  ${label}: ${round(value)} (${relation} ${bound})`);
  if (!holds) process.exitCode = 1;
}

/** The entries of the rows that the environment variable `ONLY` names, or of all. */
export function chosen(rows) {
  const { ONLY } = process.env;
  // A comma before a digit or a space is part of a name, as in `tenants 10,000`.
  const names = ONLY ? ONLY.split(/,(?![\d ])/) : Object.keys(rows);
  if (!names.every((name) => name in rows))
    throw new Error(`The rows for ONLY are: ${Object.keys(rows).join('; ')}`);
  return names.map((name) => [name, rows[name]]);
}

let loops = 0;

/** Each contender gets a loop of its own, so that the optimiser treats all alike. */
function newLoop(isAsync) {
  const body = `let valid = 0;
    for (let i = 0; i < count; i++) {
      if (${isAsync ? 'await ' : ''}check(payloads[at])) valid++;
      if (++at === payloads.length) at = 0;
    }
    return valid;`;
  // oxlint-disable-next-line typescript/no-implied-eval -- fixed text
  return new Function(
    `return ${isAsync ? 'async ' : ''}(check, payloads, count, at) => { ${body} } // ${loops++}`,
  )();
}

/** Nanoseconds for one call of each contender: the median of rounds in which they take turns. */
export async function race(contenders, rounds = 15) {
  const runners = Object.entries(contenders).map(([name, { check, payloads }]) => ({
    name,
    check,
    payloads,
    loop: newLoop(check(payloads[0]) instanceof Promise),
    count: 1,
    at: 0,
    times: [],
  }));
  // Otherwise the garbage of setting up is collected on somebody's time.
  globalThis.gc?.();
  const run = async (runner) => {
    const { loop, check, payloads, count, at } = runner;
    runner.at = (at + count) % payloads.length;
    return elapsed(() => loop(check, payloads, count, at));
  };
  for (const runner of runners) {
    for (let warm = 0; warm < 300;) {
      const time = await run(runner);
      warm += time;
      if (time < 20) runner.count *= 2;
    }
  }
  for (let i = 0; i < rounds; i++)
    for (const runner of runners) runner.times.push(((await run(runner)) * 1e6) / runner.count);
  return Object.fromEntries(runners.map(({ name, times }) => [name, median(times)]));
}
