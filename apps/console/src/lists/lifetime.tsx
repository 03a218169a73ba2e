// How long an entry counts, and a note on why it is there.
import { endInWords } from './list-words';

export interface Terms {
  /** A number of days, `day` for the chosen one, `kept` for an entry's own end, or `always`. */
  span: string;
  day: string;
  note: string;
}

const DAY_MS = 86_400_000;
const SPANS = [
  ['1', 'For a day'],
  ['7', 'For a week'],
  ['30', 'For 30 days'],
  ['day', 'Until a date'],
  ['always', 'With no end'],
] as const;

export const termsOf = (span: string, note = ''): Terms => ({ span, day: '', note });

/** A chosen day counts in full, in the user's own time zone. Throws if it is missing or over. */
export function untilOf({ span, day }: Terms, kept?: string): string | undefined {
  if (span === 'always') return undefined;
  if (span === 'kept') return kept;
  if (span !== 'day') return new Date(Date.now() + Number(span) * DAY_MS).toISOString();
  const end = new Date(`${day}T24:00`);
  if (!(end.getFullYear() <= 9999)) throw new Error('Choose the last day on which it counts.');
  if (end.getTime() <= Date.now()) throw new Error('The last day is over. Choose a later one.');
  return end.toISOString();
}

interface Props {
  terms: Terms;
  onChange: (terms: Terms) => void;
  /** The end that the entry has now. */
  kept?: string;
}

export function Lifetime({ terms, onChange, kept }: Props) {
  const put =
    (key: keyof Terms) =>
    ({ currentTarget }: { currentTarget: { value: string } }) =>
      onChange({ ...terms, [key]: currentTarget.value });
  return (
    <div class="side-by-side">
      <label>
        How long
        <select aria-label="How long" value={terms.span} onChange={put('span')}>
          {kept && <option value="kept">Until {endInWords({ value: '', until: kept })}</option>}
          {SPANS.map(([span, words]) => (
            <option key={span} value={span}>
              {words}
            </option>
          ))}
        </select>
      </label>
      {terms.span === 'day' && (
        <label>
          Last day
          <input type="date" required value={terms.day} onInput={put('day')} />
        </label>
      )}
      <label>
        Note
        <input placeholder="optional" maxLength={4096} value={terms.note} onInput={put('note')} />
      </label>
    </div>
  );
}
