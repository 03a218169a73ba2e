// The start of a payload on one line, which tells requests with the same violation apart.
export function Glimpse({ payload }: { payload: unknown }) {
  if (payload === undefined) return null;
  return <code class="glimpse">{JSON.stringify(payload).slice(0, 200)}</code>;
}
