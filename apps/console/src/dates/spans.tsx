// Ready-made date checks. Each is stored as the plain date checks that it stands for, and a
// condition is shown as one only if it is exactly those.

import type { Role } from '../form/checks';
import { FieldInput } from '../form/field-input';
import type { Place } from '../form/place';
import type { Mood } from '../form/wording';
import { Count, DayZone, isCount } from './day-operand';

export interface Span extends Record<Mood, string> {
  /** How the field stands to the day that is counted from today. */
  operator: string;
  sign: '' | '-';
  unit: string;
  usual: number;
  /** How it stands to today itself, if the span has two ends. */
  toToday?: string;
}

const span = (words: string, rest: Omit<Span, Mood>): Span => ({
  is: `is ${words}`,
  must: `must be ${words}`,
  ...rest,
});

export const SPANS = [
  span('at least … years ago', { operator: '<=', sign: '-', unit: 'years', usual: 18 }),
  span('within the next … days', {
    operator: '<=',
    sign: '',
    unit: 'days',
    usual: 30,
    toToday: '>=',
  }),
  span('within the last … days', {
    operator: '>=',
    sign: '-',
    unit: 'days',
    usual: 30,
    toToday: '<=',
  }),
];

/** The members of a date check that the sentence of a span says. */
const SAID = ['id', 'jsonPath', 'operator', 'value', 'plus', 'timeZone'];

/** The date checks of a span. The last has the count. */
function endsOf(place: Place, role: Role, { toToday }: Span): Place[] {
  return toToday ? place.at(`${role}s`).items : [place];
}

export function spanOf(place: Place, role: Role): Span | undefined {
  const isToday = (end: Place, operator: string) =>
    end.at('id').scalar === `field-date-${role}` &&
    end.at('operator').scalar === operator &&
    end.at('value').scalar === 'today' &&
    !end.at('valuePath').type;
  return SPANS.find((one) => {
    if (one.toToday && place.at('id').scalar !== `all-of-${role}`) return false;
    const ends = endsOf(place, role, one);
    if (ends.length !== (one.toToday ? 2 : 1)) return false;
    const [near, far] = [ends[0]!, ends.at(-1)!];
    const count = far.at('plus').at(one.unit);
    const isCounted =
      isCount(count) &&
      count.text.startsWith('-') === (one.sign === '-') &&
      count.parent!.keys.length === 1;
    if (!isCounted || !isToday(far, one.operator)) return false;
    return (
      !one.toToday ||
      (isToday(near, one.toToday) &&
        !near.at('plus').type &&
        ['jsonPath', 'timeZone'].every((key) => near.at(key).json === far.at(key).json) &&
        ends.every(({ keys }) => keys.every((key) => SAID.includes(key))))
    );
  });
}

/** Makes a span of a date check. */
export function makeSpan(
  place: Place,
  role: Role,
  { operator, sign, unit, usual, toToday }: Span,
): void {
  const size = Math.abs(Number(place.latest().at('plus').at(unit).scalar)) || usual;
  place.at('operator').set(JSON.stringify(operator));
  place.at('valuePath').remove();
  place.at('value').set('"today"');
  place.at('plus').set(`{ "${unit}": ${sign}${size} }`);
  if (!toToday) return;
  const single = place.latest();
  const keys = single.keys.filter((key) => [...SAID, 'optional', 'nullable'].includes(key));
  const far = `{ ${keys.map((key) => `"${key}": ${single.at(key).json}`).join(', ')} }`;
  for (const key of keys) if (key !== 'id') place.at(key).remove();
  place.at('id').set(`"all-of-${role}"`);
  place.at(`${role}s`).append([far, far]);
  const near = place.at(`${role}s`).at(0);
  near.at('operator').set(JSON.stringify(toToday));
  near.at('plus').remove();
}

/** Leaves one date check of a span with two ends. */
export function keepFarEnd(place: Place, role: Role): void {
  const far = place.at(`${role}s`).at(1);
  place.at(`${role}s`).remove();
  for (const key of far.keys) place.at(key).set(far.at(key).json);
}

interface Props {
  place: Place;
  role: Role;
  span: Span;
}

/** A member that both ends share, as one place. */
function shared({ place, role, span: one }: Props, key: string): Place {
  const members = endsOf(place, role, one).map((end) => end.at(key));
  const set = (json: string | undefined) => members.forEach((member) => member.set(json));
  return Object.assign(Object.create(members.at(-1)!) as Place, { set });
}

export function SpanField(props: Props) {
  return <FieldInput place={shared(props, 'jsonPath')} label="Field" required />;
}

export function SpanOperand(props: Props) {
  const { unit, sign, toToday } = props.span;
  return (
    <>
      <span class="rf-bound">
        <Count place={shared(props, 'plus').at(unit)} sign={sign} />
        <span class="rf-word">{toToday ? `${unit}, or today,` : unit}</span>
      </span>
      <DayZone place={shared(props, 'timeZone')} />
    </>
  );
}
