// Chooses a control from a member's schema, which is how a custom component gets its form.
// A value that does not fit its schema goes in a JSON box, so nothing is hidden or bent to fit.

import { useContext } from 'preact/hooks';
import { isSettled } from '../ui/unsettled';
import { FormContext } from './context';
import { FieldInput } from './field-input';
import { Checkbox, Choice, JsonBox, TextInput } from './inputs';
import { kindFor } from './literals';
import { Prose } from './notes';
import { Operand } from './operand';
import { usePages } from './pages';
import { PATH_KEYS } from './paths';
import type { Place } from './place';
import { branchesOf, choicesOf, elementOf, narrow, own, typesOf, type Shape } from './shapes';
import { Translations } from './translations';
import { ValueList } from './value-list';
import { labelOf } from './wording';
import { CelEditor } from './cel-editor';

interface Props {
  place: Place;
  shape: Shape;
  label: string;
  required?: boolean;
  /** For the members of a CEL condition, that condition. */
  formula?: Place;
}

const FORMULAS = ['cel', 'messageExpression', 'expression'];
const MAX_DEPTH = 160;
const isScalar = (type: string) => type !== 'object' && type !== 'array';

export function Control(props: Props) {
  const { place, shape, label, required, formula } = props;
  const { schema } = useContext(FormContext);
  const key = String(place.key);
  const common = { place, label };
  const all = branchesOf(schema, shape);
  const wanted = place.type ?? typesOf(all.find((one) => one.type !== 'null') ?? {})[0];
  const types = [...new Set(all.flatMap(typesOf))].filter((type) => type !== 'null');
  const branches = all.filter((one) => typesOf(one).includes(wanted ?? ''));
  const [first] = branches;

  if (all.some((one) => typesOf(one).length === 0)) return <Operand {...common} />;
  if (
    all.every((one) => choicesOf(one) || !typesOf(one).some(isScalar)) &&
    isScalar(wanted ?? '')
  ) {
    const choices = all.flatMap((one) => choicesOf(one) ?? []);
    if (choices.length > 0)
      return (
        <>
          <Choice
            {...common}
            choices={choices}
            required={required}
            names={key}
            placeholder={defaultOf(all)}
          />
          {types.includes('array') && place.type && (
            <button type="button" class="rf-add" onClick={() => place.set(`[${place.json}]`)}>
              Allow several
            </button>
          )}
        </>
      );
  }
  if (place.pointer.split('/').length > MAX_DEPTH) return <JsonBox {...common} />;
  if (
    key === 'messages' &&
    first?.propertyNames?.pattern &&
    place.keys.every((tag) => place.at(tag).type === 'string')
  )
    return <Translations place={place} pattern={first.propertyNames.pattern} />;
  if (wanted === 'object' && first && branches.every((one) => one.properties))
    return <Nested {...props} shape={narrow(branches, (name) => place.at(name).scalar)} />;
  if (wanted === 'array' && first && elementOf(first)) return <List {...props} shape={first} />;
  if (!isScalar(wanted ?? '') || wanted === 'null') return <JsonBox {...common} />;
  if (types.length > 1) return <Operand {...common} types={types} />;
  if (types[0] === 'number')
    return <TextInput {...common} kind="number" placeholder={defaultOf(all)} />;
  if (!first) return <JsonBox {...common} />;
  if (wanted === 'boolean') {
    // Where leaving it out may mean true, false must be written down.
    const isFlag = !required && !first.default && place.scalar !== false && isBuiltInFlag(key);
    if (isFlag || (first.default === false && !required)) return <Checkbox {...common} />;
    return (
      <Choice
        {...common}
        choices={[true, false]}
        required={required}
        placeholder={defaultOf(all)}
      />
    );
  }
  if (formula && FORMULAS.includes(key)) return <CelEditor {...common} condition={formula} />;
  if (PATH_KEYS.includes(key)) return <FieldInput {...common} required={required} />;
  return (
    <TextInput {...common} kind="string" offers={first.examples} placeholder={defaultOf(all)} />
  );
}

const isBuiltInFlag = (key: string) => ['optional', 'nullable', 'ignoreCase', 'trim'].includes(key);

function defaultOf(branches: Shape[]): string | undefined {
  const value = branches.find((one) => one.default !== undefined)?.default;
  if (value === undefined) return undefined;
  return `default: ${typeof value === 'string' ? value : JSON.stringify(value)}`;
}

/** The named members of an object, each with its label and help. */
export function Settings(props: Pick<Props, 'place' | 'shape' | 'formula'> & { keys: string[] }) {
  const { place, shape, keys, formula } = props;
  const { shown, pager } = usePages(keys, 'settings', 50);
  if (keys.length === 0) return null;
  return (
    <div class="rf-settings">
      {shown.map((key) => {
        const member = own(shape.properties, key);
        const label = member ? (member.title ?? labelOf(key)) : key;
        const required = shape.required?.includes(key);
        return (
          <div class="rf-setting" key={key}>
            <span class="rf-label" aria-hidden="true" onClick={pressControl}>
              {label}
            </span>
            <div class="rf-line">
              {member ? (
                <Control place={place.at(key)} shape={member} {...{ label, required, formula }} />
              ) : (
                <>
                  <JsonBox place={place.at(key)} label={label} required />
                  <Remove place={place.at(key)} label={label} />
                </>
              )}
              {member?.description && (
                <span class="rf-help">
                  <Prose text={member.description} />
                </span>
              )}
            </div>
          </div>
        );
      })}
      {pager}
    </div>
  );
}

/** A `<label>` cannot stand for a formula's editor or a list, so the caption does its job. */
function pressControl({ currentTarget }: { currentTarget: HTMLElement }): void {
  const control = currentTarget.nextElementSibling!.querySelector<HTMLElement>(
    'input, select, textarea, [role=textbox]',
  );
  control?.focus();
  control?.click();
}

function Remove({ place, label }: { place: Place; label: string }) {
  return (
    <button
      type="button"
      class="rf-add"
      aria-label={`Remove ${label}`}
      onClick={({ currentTarget }) => {
        // The entries after it move up, and would leave their unsettled text behind.
        const entries = currentTarget.closest('.rf-entries')?.children ?? [];
        const others = [...entries].filter((entry) => !entry.contains(currentTarget));
        if (others.every((entry) => isSettled(entry))) place.remove();
      }}
    >
      Remove
    </button>
  );
}

function Nested({ place, shape, label, required, formula }: Props) {
  // A shape may hold itself, so what is not there yet opens one level at a time.
  const isOpen = place.type !== undefined || (required && place.parent?.type !== undefined);
  const keys = [...new Set([...Object.keys(shape.properties!), ...place.keys])];
  return (
    <div class={isOpen ? 'rf-nested' : undefined} role="group" aria-label={label}>
      {isOpen && <Settings {...{ place, shape, keys, formula }} />}
      {!(isOpen && required) && (
        <button
          type="button"
          class="rf-add"
          aria-label={`${isOpen ? 'Remove' : 'Add'} ${label}`}
          onClick={() => place.set(isOpen ? undefined : '{}')}
        >
          {isOpen ? 'Remove' : 'Add'}
        </button>
      )}
    </div>
  );
}

function List({ place, shape, label, required, formula }: Props) {
  const element = elementOf(shape)!;
  const branches = branchesOf(useContext(FormContext).schema, element);
  const types = [...new Set(branches.flatMap(typesOf))];
  const { shown, pager, turnTo } = usePages(place.items, 'entries', 10);
  if (types.every(isScalar)) {
    const offers = branches.flatMap((one) => choicesOf(one) ?? []);
    return <ValueList {...{ place, label, required, offers }} kind={kindFor({ types })} />;
  }
  const add = () => {
    place.append([types.includes('object') ? '{}' : '[]']);
    turnTo(place.items.length);
  };
  return (
    <div class="rf-entries">
      {shown.map((item) => {
        const name = `${label} ${Number(item.key) + 1}`;
        return (
          <div class="rf-entry" key={item.key}>
            <Control place={item} shape={element} label={name} formula={formula} required />
            <Remove place={item} label={name} />
          </div>
        );
      })}
      {pager}
      <button type="button" class="rf-add" aria-label={`Add to ${label}`} onClick={add}>
        Add
      </button>
    </div>
  );
}
