// The controls that make one condition read as a sentence: a field, a check, and what it takes.

import { useContext, useRef } from 'preact/hooks';
import { changeCheck } from './change-check';
import { checksOf, childLists, hasSubject, pathKeyOf, type Check, type Role } from './checks';
import { FormContext } from './context';
import { FieldInput } from './field-input';
import { hintFor, type FieldHint } from './fields';
import { JsonBox } from './inputs';
import { useMark } from './notes';
import { Operand } from './operand';
import type { Place } from './place';
import { Control } from './setting';
import { branchesOf, own, typesOf, type Shape } from './shapes';
import { labelOf, LEAD_INS, type Mood } from './wording';

interface Props {
  place: Place;
  role: Role;
  mood: Mood;
  check: Check | undefined;
  shape: Shape;
}

export function Sentence({ place, role, mood, check, shape }: Props) {
  const { schema } = useContext(FormContext);
  const aside = useRef(new Map<string, string>());
  const checks = checksOf(schema, role);
  const isLoop = childLists(shape).length > 0;
  const suits = ({ types }: FieldHint) => !isLoop || types.includes('array');
  return (
    <>
      {hasSubject(shape) && (
        <FieldInput place={place.at('jsonPath')} label="Field" suits={suits} required />
      )}
      {check?.isCustom && !hasSubject(shape) && <span class="rf-word">the request</span>}
      <select
        {...useMark(place.at('id'))}
        key="check"
        aria-label="Check"
        value={String(check ? checks.indexOf(check) : -1)}
        onChange={({ currentTarget: { value } }) =>
          changeCheck(place, check, checks[Number(value)]!, aside.current)
        }
      >
        {!check && <option value="-1">{place.at('id').text || 'choose…'}</option>}
        {[...new Set(checks.map(({ group }) => group))].map((group) => (
          <optgroup key={group} label={group}>
            {checks.map(
              (one, i) =>
                one.group === group && (
                  <option key={i} value={String(i)}>
                    {one[mood]}
                  </option>
                ),
            )}
          </optgroup>
        ))}
      </select>
      {check?.inline.map((key) => (
        <span key={key} class={own(LEAD_INS, key) ? 'rf-bound' : 'rf-operand'}>
          {own(LEAD_INS, key) && <span class="rf-word">{LEAD_INS[key]}</span>}
          <Argument {...{ place, check, shape }} name={key} />
        </span>
      ))}
    </>
  );
}

function Argument(props: { place: Place; check: Check; shape: Shape; name: string }) {
  const { place, check, shape, name } = props;
  const { schema, fields, element } = useContext(FormContext);
  const member = own(shape.properties, name) ?? {};
  const common = { place: place.at(name), label: labelOf(name) };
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
      placeholder={isDate ? 'YYYY-MM-DD' : undefined}
    />
  );
}
