// Stands in for an answer that has failed or is still to come.
export function Waiting({ failure }: { failure: string | undefined }) {
  return failure ? (
    <p class="bad" role="alert">
      {failure}
    </p>
  ) : (
    <p class="hint">Loading…</p>
  );
}
