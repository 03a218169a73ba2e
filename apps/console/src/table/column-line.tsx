// A table's columns, each as the start of a sentence that its cells complete.

import { useContext } from 'preact/hooks';
import { FormContext } from '../form/context';
import { FieldInput } from '../form/field-input';
import { hintFor, type FieldHint } from '../form/fields';
import { kindFor } from '../form/literals';
import { Notes, useMark } from '../form/notes';
import { COLUMN_WORDS } from '../form/wording';
import {
  CELL_KINDS,
  isCellKind,
  SIDES,
  usualKind,
  wordsOf,
  type CellKind,
  type Column,
  type Side,
} from './table';

interface Props {
  column: Column;
  onSide: (side: Side) => void;
  onKind: (kind: CellKind) => void;
  onRemove: () => void;
}

export const suitsColumn = ({ path, types }: FieldHint) =>
  !path.includes('[*]') && (types.length === 0 || types.some(isCellKind));

export function ColumnLine({ column, onSide, onKind, onRemove }: Props) {
  const { place, side, from, operator, kind = usualKind(operator) } = column;
  const { fields, element } = useContext(FormContext);
  const held = kindFor(hintFor(fields, place.at('jsonPath').text, element));
  return (
    <div role="group" aria-label={`Column ${from + 1}`} data-column={from}>
      <div class="rf-line">
        <select
          aria-label="When or then"
          value={side}
          onChange={({ currentTarget }) => onSide(currentTarget.value as Side)}
        >
          {SIDES.map((one) => (
            <option key={one}>{one}</option>
          ))}
        </select>
        <FieldInput place={place.at('jsonPath')} label="Field" suits={suitsColumn} required />
        <select
          {...useMark(place.at('operator'))}
          aria-label="Comparison"
          value={operator}
          onChange={({ currentTarget }) =>
            place.at('operator').set(JSON.stringify(currentTarget.value))
          }
        >
          {Object.keys(COLUMN_WORDS).map((sign) => (
            <option key={sign} value={sign}>
              {wordsOf({ side, operator: sign })}
            </option>
          ))}
        </select>
        <select
          class="rf-kind"
          aria-label="Type"
          value={kind}
          onChange={({ currentTarget }) => onKind(currentTarget.value as CellKind)}
        >
          {Object.entries(CELL_KINDS).map(([type, words]) => (
            <option key={type} value={type}>
              {words}
            </option>
          ))}
        </select>
        <button
          type="button"
          class="rf-add"
          aria-label={`Remove column ${from + 1}`}
          onClick={onRemove}
          title="Remove the column"
        >
          ×
        </button>
        {isCellKind(held) && held !== kind && (
          <span class="rf-slip rf-warning" role="status">
            The column's type is not its field's, and 5 is not the same as "5".
            <button type="button" class="rf-add" onClick={() => onKind(held)}>
              Change to {CELL_KINDS[held]}
            </button>
          </span>
        )}
      </div>
      <Notes place={place} />
    </div>
  );
}
