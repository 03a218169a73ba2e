/** Makes a value on the first call, and gives the same one from then on. */
export function lazy<T extends object>(make: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= make());
}
