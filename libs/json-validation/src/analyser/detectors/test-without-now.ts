// `test-without-now`: a test runs on the real clock, and so can stop passing by itself.

import { member } from '../../base/json/json-value.js';
import { detector } from '../survey/survey.js';

export const testWithoutNow = detector('test-without-now', function* ({ ruleSet, leaves }) {
  const { tests = [] } = ruleSet.source;
  if (tests.every(({ now }) => now !== undefined)) return;
  const readsClock = [...leaves.keys()].some(
    (condition) => condition.kind === 'field' && condition.check.hints?.().readsClock,
  );

  for (const [index, { now, lists = {} }] of tests.entries()) {
    if (now !== undefined) continue;
    const expires = Object.values(lists)
      .flat()
      .some((entry) => member(entry, 'until') !== undefined);
    if (!readsClock && !expires) continue;
    const cause = readsClock
      ? 'The rule set reads the clock'
      : "An entry in the test's `lists` expires";
    yield {
      pointer: `/tests/${index}`,
      message: `${cause}, but this test has no \`now\`, so it can start to fail as time passes. The rule set could then no longer be saved, or would stop the boot if it is in a file or in code. Give the test a time, such as \`now: '2027-01-01T12:00:00Z'\``,
    };
  }
});
