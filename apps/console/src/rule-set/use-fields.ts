import { useMemo } from 'preact/hooks';
import { api } from '../api';
import { contextHints } from '../form/context-fields';
import { fieldHints, type FieldHint } from '../form/fields';
import { handlersIn, keepsPayloads, live } from '../live';
import { useAnswer } from '../ui/use-answer';

const SAMPLED = 100;

/** The fields of the handlers on which a draft applies, of the sampled payloads, and of `$context`. */
export function useFields(scopes: readonly string[]): FieldHint[] {
  const sample = useAnswer('sample', async () =>
    keepsPayloads() ? api.sample(SAMPLED) : [],
  ).value;
  const handlers = handlersIn(scopes);
  const schemas = handlers.flatMap<object>(({ schema }) => schema ?? []);
  return useMemo(
    () => [...fieldHints(schemas, sample ?? []), ...contextHints(live.state.facts, handlers)],
    // oxlint-disable-next-line react/exhaustive-deps
    [JSON.stringify(scopes), sample],
  );
}
