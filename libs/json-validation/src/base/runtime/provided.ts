// A rule reads `$context.request` and facts as members of the context, though the host's own has neither.

/** The name under which rules read the request. */
export const REQUEST = 'request';

/** What stands behind a context to which such members are added. */
export interface Provided {
  /** The host's own context, which is what `$context` means as a whole. */
  readonly own: unknown;
  /** In a request: copies the part of it that these names lead to. */
  readRequest?(names: readonly string[]): unknown;
  /** In a request: gives a fact's value, not yet copied. */
  loadFact?(name: string, body: unknown, signal: AbortSignal): Promise<unknown>;
}
