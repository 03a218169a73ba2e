// A list of conditions, and one condition, which may hold further lists.

import type { ComponentChildren } from 'preact';
import { useContext, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { spanOf } from '../dates/spans';
import { fitsGrid, startTable, TABLE_MEMBERS } from '../table/table';
import { TableGrid } from '../table/table-grid';
import { isSettled } from '../ui/unsettled';
import { checkOf, childLists, hasSubject, shapeOf, type Role } from './checks';
import { FormContext } from './context';
import { hintPath } from './fields';
import { JsonBox } from './inputs';
import { Notes, Prose } from './notes';
import { SetOptions, sortMembers } from './options';
import { usePages } from './pages';
import type { Place } from './place';
import { Sentence } from './sentence';
import { Settings } from './setting';
import { labelOf, type Mood } from './wording';

interface ListProps {
  place: Place;
  role: Role;
  mood: Mood;
  /** The word between two conditions. */
  joint: string;
  /** The name of the condition that holds the list. */
  owner?: string;
  empty?: string;
}

const PAGE = 20;
/** A group with more JSON than this starts folded, or a deep tree would be drawn whole. */
const FOLD_OVER = 2500;
const NEW = {
  matcher: '{ "id": "field-equals-matcher", "jsonPath": "" }',
  rule: '{ "id": "field-not-empty-rule", "jsonPath": "" }',
};

export function Conditions({ place, role, mood, joint, owner, empty }: ListProps) {
  const { notes } = useContext(FormContext);
  const { items } = place;
  const noun = role === 'rule' ? 'rule' : 'condition';
  const { shown, pager, turnTo } = usePages(items, `${noun}s`, PAGE);
  const nameOf = (index: number) => `${owner ? `${owner}, ${noun}` : labelOf(noun)} ${index + 1}`;

  // Rows keep their identity, and with it what is open or set aside, when they move.
  const [order, setOrder] = useState<number[]>([]);
  const unused = order.reduce((most, id) => Math.max(most, id + 1), 0);
  const ids = items.map((_, i) => order[i] ?? unused + i - order.length);

  const box = useRef<HTMLDivElement>(null);
  const focusRef = useRef('');
  useLayoutEffect(() => {
    if (focusRef.current) box.current?.querySelector<HTMLElement>(focusRef.current)?.focus();
    focusRef.current = '';
  });
  const goTo = (index: number, control: string) => {
    if (turnTo(index)) focusRef.current = `:scope > [data-index="${index}"] ${control}`;
  };
  const add = (json: string) => {
    place.append([json]);
    goTo(items.length, ':is(input, select)');
  };
  const move = (from: number, to: number) => {
    if (!items[to] || !turnTo(to)) return;
    setOrder(ids.with(from, ids[to]!).with(to, ids[from]!));
    place.swap(Math.min(from, to));
    goTo(to, to < from ? '.rf-up' : '.rf-down');
  };
  const remove = (index: number) => {
    setOrder(ids.toSpliced(index, 1));
    items[index]!.remove();
    focusRef.current = ':scope > .rf-adds > button';
  };

  if (place.type && place.type !== 'array')
    return (
      <>
        <JsonBox place={place} label={labelOf(`${noun}s`)} />
        <Notes place={place} />
      </>
    );
  const noted = new Set(
    notes
      .filter(({ pointer }) => pointer.startsWith(`${place.pointer}/`))
      .map(({ pointer }) => parseInt(pointer.slice(place.pointer.length + 1))),
  );
  const elsewhere = [...noted].filter((index) => items[index] && !shown.includes(items[index]));
  const within = owner ? ` to ${owner}` : '';
  return (
    <div class="rf-conditions" ref={box}>
      {items.length === 0 && empty && <p class="rf-help">{empty}</p>}
      {shown.map((item) => {
        const index = Number(item.key);
        return (
          <Condition
            key={ids[index]}
            place={item}
            {...{ role, mood }}
            name={nameOf(index)}
            joint={index > 0 ? joint : ''}
          >
            {items.length > 1 && (
              <>
                <Tool
                  class="rf-up"
                  label="Move up"
                  off={index === 0}
                  act={() => move(index, index - 1)}
                  sign="↑"
                />
                <Tool
                  class="rf-down"
                  label="Move down"
                  off={!items[index + 1]}
                  act={() => move(index, index + 1)}
                  sign="↓"
                />
              </>
            )}
            <Tool class="rf-remove" label="Remove" act={() => remove(index)} sign="×" />
          </Condition>
        );
      })}
      {pager}
      {elsewhere.slice(0, 3).map((index) => (
        <button
          key={index}
          type="button"
          class="rf-jump"
          onClick={() => goTo(index, ':is(input, select)')}
        >
          {nameOf(index)} needs a look
        </button>
      ))}
      <Notes place={place} except="inside" />
      <div class="rf-adds">
        <button
          type="button"
          class="rf-add"
          aria-label={`Add ${noun}${within}`}
          onClick={() => add(NEW[role])}
        >
          Add {noun}
        </button>
        <button
          type="button"
          class="rf-add"
          aria-label={`Add group of ${noun}s${within}`}
          onClick={() => add(`{ "id": "any-of-${role}", "${role}s": [] }`)}
        >
          Add group
        </button>
        {role === 'rule' && (
          <button
            type="button"
            class="rf-add"
            aria-label={`Add table${within}`}
            onClick={() => {
              add('{ "id": "table-rule" }');
              startTable(place.at(items.length));
            }}
          >
            Add table
          </button>
        )}
        <button
          type="button"
          class="rf-add"
          aria-label={`Add formula as a ${noun}${within}`}
          onClick={() => add(`{ "id": "cel-${role}" }`)}
        >
          Add formula
        </button>
      </div>
    </div>
  );
}

function Tool(props: {
  class: string;
  label: string;
  sign: string;
  off?: boolean;
  act: () => void;
}) {
  const { label, sign, off, act } = props;
  return (
    <button
      type="button"
      class={props.class}
      aria-label={label}
      title={label}
      aria-disabled={off}
      onClick={act}
    >
      {sign}
    </button>
  );
}

interface RowProps extends Pick<ListProps, 'place' | 'role' | 'mood' | 'joint'> {
  name: string;
  children: ComponentChildren;
}

function Condition({ place, role, mood, name, joint, children }: RowProps) {
  const around = useContext(FormContext);
  const [isOpen, setOpen] = useState(false);
  const [isFolded, setFolded] = useState(place.json!.length > FOLD_OVER);
  const read = (key: string) => place.at(key).scalar;
  const check = checkOf(around.schema, role, read);
  const shape = check ? shapeOf(check, read) : {};
  // A sentence must not turn into a ready-made one while somebody builds it.
  const [wantsSpan, setWantsSpan] = useState(() => spanOf(place, role) !== undefined);
  const span = wantsSpan ? spanOf(place, role) : undefined;
  const lists = span ? [] : childLists(shape);
  const isGrid = check?.name === 'table' && !check.isCustom && fitsGrid(place);
  const { main, options } = sortMembers(place, check, shape, isGrid ? TABLE_MEMBERS : []);
  const formula = check?.inline.includes('cel') ? place : undefined;
  const isLoop = hasSubject(shape);
  const element = isLoop
    ? `${hintPath(place.at('jsonPath').text, around.element)}[*]`
    : around.element;
  const toldElsewhere = isFolded ? [] : lists.map(([key]) => place.at(key));
  if (isGrid) toldElsewhere.push(place.at('when'), place.at('then'), place.at('rows'));
  // The far end of a span has all the notes of the near one.
  if (span?.toToday) toldElsewhere.push(place.at(`${role}s`).at(0));

  return (
    <div class="rf-condition" role="group" aria-label={name} data-index={place.key}>
      <div class="rf-row">
        <div class="rf-line">
          {joint && <span class="rf-joint">{joint}</span>}
          {place.type === 'object' ? (
            <Sentence {...{ place, role, mood, check, shape, span }} onChosen={setWantsSpan} />
          ) : (
            <JsonBox place={place} label="JSON" />
          )}
        </div>
        <div class="rf-tools">
          {options.length > 0 && (
            <button
              type="button"
              aria-expanded={isOpen}
              onClick={({ currentTarget }) =>
                (!isOpen || isSettled(currentTarget.closest('.rf-condition')!)) && setOpen(!isOpen)
              }
            >
              Options
            </button>
          )}
          {children}
        </div>
      </div>
      {check?.isCustom && shape.description && (
        <p class="rf-help">
          <Prose text={shape.description} />
        </p>
      )}
      {isGrid && <TableGrid table={place} />}
      <Settings {...{ place, shape }} keys={main} />
      {isOpen ? (
        <Settings {...{ place, shape, formula }} keys={options} />
      ) : (
        <SetOptions place={place} keys={options} />
      )}
      <Notes place={place} except={toldElsewhere} />
      {lists.length > 0 && isFolded && (
        <button type="button" class="rf-add" onClick={() => setFolded(false)}>
          Show what is inside
        </button>
      )}
      {lists.length > 0 && !isFolded && (
        <FormContext.Provider value={{ ...around, element }}>
          <div class="rf-children">
            {lists.map(([key, inner], i) => {
              const isFilter = i < lists.length - 1;
              const list = { place: place.at(key), role: inner, mood: 'is', owner: name } as const;
              if (isFilter && list.place.items.length === 0 && !isOpen)
                return <Notes key={key} place={list.place} />;
              const isSplit =
                lists.length > 1 && (isOpen || place.at(lists[0]![0]).items.length > 0);
              return (
                <div key={key}>
                  {isSplit && <p class="rf-caption">{isFilter ? 'If, for an item' : 'Then'}</p>}
                  <Conditions
                    {...list}
                    joint={/^(?:any|none)-of$/.test(check!.name) ? 'or' : 'and'}
                    empty={
                      isFilter
                        ? 'Every item is checked. Add a condition to check only some.'
                        : 'There is nothing in here yet.'
                    }
                  />
                </div>
              );
            })}
          </div>
        </FormContext.Provider>
      )}
    </div>
  );
}
