// A list of plain values, as chips. A long one shows its end, and can be searched.

import { useRef, useState } from 'preact/hooks';
import { Combobox } from './combobox';
import { toJson, toJsonList, type Kind } from './literals';
import { useMark } from './notes';
import type { Place } from './place';

interface Props {
  place: Place;
  label: string;
  kind: Kind | undefined;
  offers?: readonly unknown[];
  placeholder?: string;
  /** Whether an empty list stays in the rule set. */
  required?: boolean;
}

const MOST = 30;

export function ValueList({ place, label, kind, offers = [], placeholder, required }: Props) {
  const [pending, setPending] = useState('');
  const [search, setSearch] = useState('');
  const box = useRef<HTMLSpanElement>(null);
  const { items } = place;
  const isLong = items.length > MOST;
  const part = isLong ? search.toLowerCase() : '';
  const found = part ? items.filter(({ text }) => text.toLowerCase().includes(part)) : items;

  const add = (values: string[]) => {
    if (values.length > 0) place.append(values);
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
  const onPaste = (event: ClipboardEvent) => {
    const pasted = event.clipboardData?.getData('text') ?? '';
    if (!/[\n\t]/.test(pasted.trim())) return;
    event.preventDefault();
    add([...toJsonList(pending, kind), ...toJsonList(pasted, kind)]);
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
        <Chip key={item.key} item={item} onRemove={() => drop(item)} />
      ))}
      <Combobox
        {...useMark(place)}
        label={label}
        placeholder={items.length > 0 ? 'add another' : (placeholder ?? 'type, then Enter')}
        text={pending}
        suggest={suggest}
        onType={setPending}
        onPick={(text) => add([JSON.stringify(offers.find((one) => String(one) === text))])}
        onDone={() => add(toJsonList(pending, kind))}
        onPaste={onPaste}
      />
    </span>
  );
}

function Chip({ item, onRemove }: { item: Place; onRemove: () => void }) {
  // Quotes tell the text "5" from the number 5, and show spaces at the ends.
  const { text } = item;
  const isPlain = text !== '' && text === text.trim() && toJson(text, undefined).startsWith('"');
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
