// The fields in which a request is written to be tried.
import type { Handler } from '../answers';
import type { Input } from '../api';
import { ClockField } from '../dates/clock-field';
import { format } from '../json-text';
import { messageOf } from '../words';
import { SuppliedBody } from './supplied-body';
import { SuppliedContext, type Readers } from './supplied-context';

interface Request {
  payload?: unknown;
  context?: unknown;
  /** A test's time. */
  now?: Input['now'];
  /** An event's time. */
  at?: string;
}

export const NO_INPUT: Input = { payload: '', context: '' };

export function inputOf({ payload, context, at, now = at }: Request): Input {
  return {
    now,
    payload: payload === undefined ? '' : format(payload),
    context: context === undefined || context === null ? '' : format(context),
  };
}

function parse(subject: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new Error(`The ${subject} is not JSON: ${messageOf(error)}`, { cause: error });
  }
}

export function parseInput({ payload, context }: Input): Request & { payload: unknown } {
  return {
    payload: parse('payload', payload.trim() || '{}'),
    ...(context.trim() && { context: parse('context', context) }),
  };
}

export function MaskNote({ text }: { text: string }) {
  if (!text.includes('"(hidden)"')) return null;
  return (
    <p class="hint">
      Secrets were replaced by “(hidden)”, so a rule that reads one may now decide differently.
    </p>
  );
}

interface Props extends Readers {
  input: Input;
  onChange: (input: Input) => void;
  onTry: () => unknown;
}

export function PayloadFields({ input, onChange, onTry, ...readers }: Props) {
  const { payload, context, now } = input;
  return (
    <>
      <label>
        Payload
        <textarea
          rows={5}
          spellcheck={false}
          placeholder='{ "total": 1200 }'
          value={payload}
          onInput={(event) => onChange({ ...input, payload: event.currentTarget.value })}
        />
      </label>
      <SuppliedBody
        {...readers}
        text={payload}
        onChange={(text) => onChange({ ...input, payload: text })}
      />
      <ClockField
        label="Try on"
        offersZones
        now={now}
        onChange={(next) => onChange({ ...input, now: next })}
        unset="Now, unless you choose a day."
      />
      <SuppliedContext
        {...readers}
        text={context}
        onChange={(text) => onChange({ ...input, context: text })}
      />
      <details>
        <summary class="hint">All of $context, as JSON</summary>
        <textarea
          rows={3}
          spellcheck={false}
          aria-label="Context"
          placeholder='{ "user": { "id": 7 } }'
          value={context}
          onInput={(event) => onChange({ ...input, context: event.currentTarget.value })}
        />
      </details>
      <MaskNote text={payload + context} />
      <div class="bar">
        <button onClick={onTry}>Try</button>
        <span class="hint">Ctrl+Enter. Nothing is saved or counted.</span>
      </div>
    </>
  );
}

interface SelectProps {
  handlers: readonly Handler[];
  selected: Handler;
  onSelect: (name: string) => void;
}

export function HandlerSelect({ handlers, selected, onSelect }: SelectProps) {
  return (
    <label>
      Sent to
      <select value={selected.name} onChange={(event) => onSelect(event.currentTarget.value)}>
        {handlers.map(({ name, route }) => (
          <option key={name} value={name}>
            {route} ({name})
          </option>
        ))}
      </select>
    </label>
  );
}
