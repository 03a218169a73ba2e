// Offers examples below a formula, and lets the fields in the chosen one be changed by clicks.

import { useContext, useState } from 'preact/hooks';
import { FormContext } from './context';
import { FieldInput } from './field-input';
import { EXAMPLES, fitted, formulaOf, holdsNumber, type Example } from './formula-examples';
import { Draft, type Place } from './place';

export function ExamplePicker({ place, self }: { place: Place; self: string }) {
  const { fields, element } = useContext(FormContext);
  const [slots] = useState(() => new Draft());
  const [last, setLast] = useState<{ example: Example; paths: string[]; formula: string }>();
  const write = (example: Example, paths: string[]) => {
    const whole = paths.map((path) => path.replace(/^@/, () => element ?? '$'));
    const formula = formulaOf(example, whole, self);
    setLast({ example, paths, formula });
    place.set(JSON.stringify(formula));
  };
  const start = (example: Example) =>
    write(
      example,
      fitted(example, fields, self).map((path) =>
        element && path.startsWith(element) ? `@${path.slice(element.length)}` : path,
      ),
    );
  // Once the formula is edited by hand, it is no longer the example.
  const shown = last?.formula === place.text ? last : undefined;
  if (shown)
    slots.follow(JSON.stringify(shown.paths), (text) =>
      write(shown.example, JSON.parse(text) as string[]),
    );
  return (
    <>
      <select
        aria-label="Start from an example"
        value={String(shown ? EXAMPLES.indexOf(shown.example) : -1)}
        onChange={({ currentTarget }) => start(EXAMPLES[Number(currentTarget.value)]!)}
      >
        <option value="-1" disabled>
          Start from an example…
        </option>
        {EXAMPLES.map(({ title }, i) => (
          <option key={i} value={String(i)}>
            {title}
          </option>
        ))}
      </select>
      {shown?.example.slots.map(({ label }, i) => (
        <span class="rf-bound" key={label}>
          <span class="rf-word">{label}</span>
          <FieldInput place={slots.root.at(i)} label={label} suits={holdsNumber} required />
        </span>
      ))}
    </>
  );
}
