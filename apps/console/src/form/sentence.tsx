// The controls that make one condition read as a sentence: a field, a check, and what it takes.

import { useContext } from 'preact/hooks';
import { DayOperand } from '../dates/day-operand';
import { keepFarEnd, makeSpan, SpanField, SpanOperand, SPANS, type Span } from '../dates/spans';
import { ListChoice, MoveToList } from '../lists/list-choice';
import { startTable } from '../table/table';
import { isSettled } from '../ui/unsettled';
import { changeCheck, nothingAside, withWayBack } from './change-check';
import { checksOf, childLists, hasSubject, pathKeyOf, type Check, type Role } from './checks';
import { FormContext } from './context';
import { FieldInput } from './field-input';
import { hintFor, type FieldHint } from './fields';
import { JsonBox } from './inputs';
import { useMark } from './notes';
import { Operand } from './operand';
import type { Place } from './place';
import { SameAsFact } from './same-as-fact';
import { Control } from './setting';
import { branchesOf, own, typesOf, type Shape } from './shapes';
import { useAside } from './use-aside';
import { labelOf, LEAD_INS, type Mood } from './wording';

interface Props {
  place: Place;
  role: Role;
  mood: Mood;
  check: Check | undefined;
  shape: Shape;
  /** The ready-made date check that the condition is shown as. */
  span: Span | undefined;
  onChosen: (isSpan: boolean) => void;
}

const hasOneValue = (one: Check | Span | undefined) =>
  one && 'id' in one && one.name !== 'field-date' && one.inline.join() === 'value';

export function Sentence({ place, role, mood, check, shape, span, onChosen }: Props) {
  const { schema } = useContext(FormContext);
  const aside = useAside(place, nothingAside);
  const checks = checksOf(schema, role);
  const isLoop = childLists(shape).length > 0;
  const suits = ({ types }: FieldHint) => !isLoop || types.includes('array');
  const ofDay = checks.find(({ name }) => name === 'field-date')!;
  const choices = checks.flatMap((one): (Check | Span)[] =>
    one === ofDay ? [...SPANS, one] : [one],
  );
  const groupOf = (one: Check | Span) => ('group' in one ? one : ofDay).group;
  const choose = (next: Check | Span) => {
    onChosen(!('id' in next));
    // A span with two ends is such a group already.
    if (span?.toToday && next === check) return;
    withWayBack(place, span ?? check, next, aside, () => {
      if (span?.toToday) keepFarEnd(place, role);
      changeCheck(place.latest(), span ? ofDay : check, 'id' in next ? next : ofDay, aside.members);
      if (!('id' in next)) makeSpan(place, role, next);
      else if (next.id === 'table-rule' && !next.isCustom && !place.latest().at('rows').type)
        startTable(place);
    });
  };
  const selected = String(check ? choices.indexOf(span ?? check) : -1);
  const isOfDay = check?.name === 'field-date' && !check.isCustom;
  return (
    <>
      {span ? (
        <SpanField {...{ place, role, span }} />
      ) : (
        hasSubject(shape) && (
          <FieldInput place={place.at('jsonPath')} label="Field" suits={suits} required />
        )
      )}
      {check?.isCustom && !hasSubject(shape) && <span class="rf-word">the request</span>}
      <select
        {...useMark(place.at('id'))}
        key="check"
        aria-label="Check"
        value={selected}
        onChange={({ currentTarget: select }) => {
          const next = choices[Number(select.value)]!;
          const keepsBoxes = hasOneValue(span ?? check) && hasOneValue(next);
          if (keepsBoxes || isSettled(select.closest('.rf-condition')!)) choose(next);
          else select.value = selected;
        }}
      >
        {!check && <option value="-1">{place.at('id').text || 'choose…'}</option>}
        {[...new Set(checks.map(({ group }) => group))].map((group) => (
          <optgroup key={group} label={group}>
            {choices.map(
              (one, i) =>
                groupOf(one) === group && (
                  <option key={i} value={String(i)}>
                    {one[mood]}
                  </option>
                ),
            )}
          </optgroup>
        ))}
      </select>
      {span && <SpanOperand {...{ place, role, span }} />}
      {isOfDay && !span && <DayOperand place={place} />}
      {!isOfDay &&
        check?.inline.map((key) => (
          <span key={key} class={own(LEAD_INS, key) ? 'rf-bound' : 'rf-operand'}>
            {own(LEAD_INS, key) && <span class="rf-word">{LEAD_INS[key]}</span>}
            <Argument {...{ place, check, shape }} name={key} />
          </span>
        ))}
      {check?.id === 'field-equals-rule' && <SameAsFact place={place} />}
      {check?.fixed.as === 'date' && (
        <span class="rf-help">A date without a time means 00:00 UTC, not the whole day.</span>
      )}
      {check?.inline.includes('values') && <MoveToList place={place} />}
    </>
  );
}

function Argument(props: { place: Place; check: Check; shape: Shape; name: string }) {
  const { place, check, shape, name } = props;
  const { schema, fields, element } = useContext(FormContext);
  const member = own(shape.properties, name) ?? {};
  const common = { place: place.at(name), label: labelOf(name) };
  if (name === 'list') return <ListChoice place={common.place} />;
  if (name === 'expression' || name === 'filter') return <JsonBox {...common} />;
  if (name !== 'value' && name !== 'values')
    return <Control {...common} shape={member} formula={place} required />;

  const path = place.at('jsonPath').text;
  // With `as`, a number may well be compared with a field that holds text.
  const field = place.at('as').type ? undefined : hintFor(fields, path, element);
  const isOfElement = check.name === 'field-contains' && field?.types.includes('array');
  const isDate = check.fixed.as === 'date';
  const other = pathKeyOf(shape, name);
  return (
    <Operand
      {...common}
      other={other ? place.at(other) : undefined}
      hint={isOfElement ? hintFor(fields, `${path}[*]`, element) : field}
      types={isDate ? ['string'] : branchesOf(schema, member).flatMap(typesOf)}
      isList={name === 'values'}
      placeholder={isDate ? '2030-01-31T09:00:00Z' : undefined}
    />
  );
}
