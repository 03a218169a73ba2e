// Rows move to and from a store in batches, each small enough to handle without stalling requests.

/** Well inside both databases' limits on parameters. */
export const BATCH_ROWS = 500;

/** A batch ends with the item that fills it. Items are taken only as batches are asked for. */
export function* batches<T>(
  items: Iterable<T>,
  bytesOf: (item: T) => number,
  most = { rows: BATCH_ROWS, bytes: 2 ** 19 },
): Generator<T[]> {
  let batch: T[] = [];
  let bytes = 0;
  for (const item of items) {
    bytes += bytesOf(item);
    if (batch.push(item) < most.rows && bytes < most.bytes) continue;
    yield batch;
    batch = [];
    bytes = 0;
  }
  if (batch.length > 0) yield batch;
}
