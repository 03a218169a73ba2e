// A list of plain values, as chips. A long one shows its end, and can be searched.

import { useRef, useState } from 'preact/hooks';
import { trimCell } from '../../../../libs/json-validation/src/base/text/read-csv';
import { Unsettled } from '../ui/unsettled';
import { Combobox } from './combobox';
import { readEntry, readValue, splitValues, type Kind } from './literals';
import { useMark } from './notes';
import { pastedColumn } from './pasted-column';
import type { Place } from './place';
import type { Doubt } from './read-number';
import { WhichNumber } from './which-number';

interface Props {
  place: Place;
  label: string;
  kind: Kind | undefined;
  offers?: readonly unknown[];
  placeholder?: string;
  /** Whether an empty list stays in the rule set. */
  required?: boolean;
  /** Whether what is no number may be kept as text. */
  mayBeText?: boolean;
}

const MOST = 30;

export function ValueList(props: Props) {
  const { place, label, kind, offers = [], placeholder, required, mayBeText } = props;
  const [pending, setPending] = useState('');
  const [doubtful, setDoubtful] = useState<Doubtful[]>([]);
  const [search, setSearch] = useState('');
  const box = useRef<HTMLSpanElement>(null);
  const { items } = place;
  const isLong = items.length > MOST;
  const part = isLong ? search.toLowerCase() : '';
  const found = part ? items.filter(({ text }) => text.toLowerCase().includes(part)) : items;

  const append = (values: string[]) => values.length > 0 && place.append(values);
  /** Adds what is clear, and asks about the rest. */
  const add = (texts: string[], isTyped: boolean) => {
    const read = texts.map((text) => ({ text, isTyped, value: readEntry(text, kind) }));
    append(read.flatMap(({ value }) => (typeof value === 'string' ? value : [])));
    const more = read.filter((one): one is Doubtful => typeof one.value !== 'string');
    if (more.length > 0) setDoubtful((was) => [...was, ...more]);
  };
  const addPending = () => {
    add(splitValues(pending, kind), true);
    setPending('');
  };
  const drop = (item: Place) => {
    (items.length === 1 && !required ? place : item).remove();
    box.current!.querySelector<HTMLElement>('[role=combobox]')!.focus();
  };
  const suggest = () => {
    const taken = new Set(items.map(({ scalar }) => scalar));
    return offers.filter((one) => !taken.has(one)).map((one) => ({ text: String(one) }));
  };
  const onPaste = async (event: ClipboardEvent) => {
    const pasted = event.clipboardData?.getData('text') ?? '';
    if (!/[\n\r\t]/.test(pasted.trim())) return;
    event.preventDefault();
    addPending();
    add(await pastedColumn(pasted), false);
  };

  return (
    <span class="rf-values" ref={box}>
      {isLong && (
        <span class="rf-search">
          <input
            type="search"
            aria-label="Find in the list"
            placeholder="Find in the list"
            value={search}
            onInput={({ currentTarget }) => setSearch(currentTarget.value)}
          />
          <span class="rf-help" role="status">
            {found.length.toLocaleString('en')} {part ? 'found' : 'values'}
            {found.length > MOST && `; these are the last ${MOST}`}
          </span>
        </span>
      )}
      {found.slice(-MOST).map((item) => (
        <Chip key={item.key} item={item} kind={kind} onRemove={() => drop(item)} />
      ))}
      <Combobox
        {...useMark(place)}
        label={label}
        placeholder={items.length > 0 ? 'add another' : (placeholder ?? 'type, then Enter')}
        text={pending}
        suggest={suggest}
        onType={setPending}
        onPick={(text) => {
          append([JSON.stringify(offers.find((one) => String(one) === text))]);
          setPending('');
        }}
        onDone={addPending}
        onPaste={onPaste}
      />
      {pending.trim() && (
        <Unsettled why="Press Enter to add this value." isQuiet onDiscard={() => setPending('')} />
      )}
      {doubtful.length > 0 && (
        <Doubts all={doubtful} onLeft={setDoubtful} {...{ append, add, mayBeText }} />
      )}
    </span>
  );
}

interface Doubtful {
  text: string;
  /** A comma that was typed may part two values. One in a pasted cell does not. */
  isTyped: boolean;
  value: Doubt;
}

interface DoubtsProps extends Pick<Props, 'mayBeText'> {
  all: Doubtful[];
  onLeft: (left: Doubtful[]) => void;
  append: (values: string[]) => void;
  add: (texts: string[], isTyped: boolean) => void;
}

/** Asks about the first value. The answer holds for all that are written like it. */
function Doubts({ all, onLeft, append, add, mayBeText }: DoubtsProps) {
  const first = all[0]!;
  const shapeOf = ({ text, value, isTyped }: Doubtful) =>
    `${isTyped} ${value.readings.length} ${text.replace(/\d+/g, '0')}`;
  const take = () => {
    onLeft(all.filter((one) => shapeOf(one) !== shapeOf(first)));
    return alike;
  };
  const alike = all.filter((one) => shapeOf(one) === shapeOf(first));
  const { why, readings } = first.value;
  const others = alike.length > 1 ? ` The answer holds for ${alike.length - 1} more like it.` : '';
  return (
    <WhichNumber
      doubt={{ why: why + others, readings }}
      onPick={(json) => append(take().map(({ value }) => value.readings[readings.indexOf(json)]!))}
      onText={mayBeText ? () => append(take().map(({ text }) => JSON.stringify(text))) : undefined}
      onDiscard={() => onLeft([])}
    >
      {first.isTyped && first.text.includes(',') && (
        <button
          type="button"
          onClick={() =>
            add(
              take().flatMap(({ text }) => text.split(',')),
              true,
            )
          }
        >
          These are separate values
        </button>
      )}
      <button type="button" onClick={take}>
        Leave it out
      </button>
    </WhichNumber>
  );
}

function Chip({
  item,
  kind,
  onRemove,
}: Pick<Props, 'kind'> & { item: Place; onRemove: () => void }) {
  // Quotes tell the text "5" from the number 5, and show spaces at the ends.
  const { text } = item;
  const isPlain =
    item.type === 'string' &&
    kind !== 'number' &&
    text !== '' &&
    text === trimCell(text) &&
    readValue(text, undefined) === JSON.stringify(text);
  const shown = (isPlain && text !== 'null' ? text : item.json!).slice(0, 200);
  return (
    <span class="rf-chip" {...useMark(item)}>
      <span>{shown}</span>
      <button type="button" aria-label={`Remove ${shown}`} onClick={onRemove}>
        ×
      </button>
    </span>
  );
}
