// What the hosts in graphql-host.ts must give, on every version of Nest.

import { expect } from 'vitest';

export function expectResolversChecked(outcomes) {
  expect(Object.keys(outcomes)).toHaveLength(14);
  expect(Object.entries(outcomes).filter(([, outcome]) => outcome !== 'saved,FORBIDDEN')).toEqual(
    [],
  );
}

export function expectPipedChecked(outcomes) {
  expect(Object.values(outcomes)).toEqual(Array(14).fill('2,FORBIDDEN,2,FORBIDDEN,6,FORBIDDEN'));
}

/** Nest itself connects no gateway that a factory or a value gives. */
export function expectGatewaysChecked(outcomes) {
  const expected = (form) => (/^use(?:Factory|Value)/.test(form) ? 'not served' : 'first saved 1');
  expect(Object.keys(outcomes)).toHaveLength(14);
  expect(Object.entries(outcomes).filter(([form, outcome]) => outcome !== expected(form))).toEqual(
    [],
  );
}

/** With `graphqlArguments: 'sent'`, each of the four spellings of the order looks the same. */
export function expectSentView(seen) {
  const order = {
    lines: [
      { qty: 5, speeds: ['FAST', null] },
      { qty: 1, speeds: ['SLOW'] },
    ],
    due: '2026-05-01T10:00:00.000Z',
    stamp: 86_400_000,
  };
  expect(seen).toEqual(Array(4).fill({ order, speed: 'SLOW', note: null }));
}
