// A change as sentences, with the JSON one click away. What is long is folded, and says so.
import type { RuleSet } from 'nestjs-json-validation';
import { useMemo, useState } from 'preact/hooks';
import { Diff } from '../editor/diff';
import { format } from '../json-text';
import { live } from '../live';
import { Folded } from '../ui/folded';
import { differences, type Difference } from './differences';

const AT_FIRST = 20;
/** Up to this length, the two sides fit on one line with an arrow. */
const SHORT = 60;
/** How much of their common start stays in view before the place where two long texts part. */
const LEAD = 80;

interface Props {
  before: RuleSet | null | undefined;
  after: RuleSet | null | undefined;
}

export function RuleSetDifferences({ before, after }: Props) {
  const { schema } = live.state;
  const [showsJson, setShowsJson] = useState(false);
  const found = useMemo(
    () => differences(before ?? undefined, after ?? undefined, schema),
    [before, after, schema],
  );
  return (
    <>
      <DifferenceList found={found} />
      <button class="quiet" aria-expanded={showsJson} onClick={() => setShowsJson(!showsJson)}>
        {showsJson ? 'Hide the JSON' : 'Show as JSON'}
      </button>
      {showsJson && (
        <Diff before={format(before ?? after ?? null)} after={after ? format(after) : ''} />
      )}
    </>
  );
}

export function DifferenceList({ found }: { found: readonly Difference[] }) {
  const [limit, setLimit] = useState(AT_FIRST);
  if (found.length === 0) return <p class="hint">It says the same as the revision before it.</p>;
  return (
    <ul class="differences" aria-label="What changed">
      {found.slice(0, limit).map(({ label, was, now }, index) => (
        <li key={index} class={now === undefined ? 'went' : was === undefined ? 'came' : undefined}>
          <b>{label}:</b>{' '}
          {was !== undefined && now !== undefined ? (
            <Sides was={was} now={now} />
          ) : (
            <Folded text={was ?? now!} />
          )}
        </li>
      ))}
      {found.length > limit && (
        <li>
          <button class="quiet" onClick={() => setLimit(limit + 500)}>
            Show more of {found.length.toLocaleString()} differences
          </button>
        </li>
      )}
    </ul>
  );
}

/** Marks the words from the first that differs to the last. */
function Sides({ was, now }: { was: string; now: string }) {
  if (was.length + now.length <= SHORT) return <>{`${was} → ${now}`}</>;
  const [old, next] = [was.split(/(?<= )/), now.split(/(?<= )/)];
  const most = Math.min(old.length, next.length);
  let [start, end] = [0, 0];
  while (start < most && old[start] === next[start]) start++;
  while (start + end < most && old.at(-1 - end) === next.at(-1 - end)) end++;
  const [from, tail] = [old.slice(0, start), old.slice(old.length - end)].map(
    (words) => words.join('').length,
  ) as [number, number];
  return Object.entries({ was, now }).map(([word, text]) => (
    <div key={word} class="side">
      <span class="hint">{word}</span>{' '}
      <span>
        <Folded text={text} start={from - LEAD} mark={[from, text.length - tail]} />
      </span>
    </div>
  ));
}
