/** What Express's response and Fastify's reply both have. */
export interface HttpResponse {
  readonly headersSent?: boolean;
  header?(name: string, value: string): void;
  getHeader?(name: string): string | string[] | undefined;
}

/** Adds to a header that is a list, and keeps what the host has put there. */
export function addToHeader(response: HttpResponse, name: string, value: string): void {
  const listed = [response.getHeader?.(name) ?? []].flat().join(', ');
  const isListed = listed
    .split(',')
    .some((one) => one.trim().toLowerCase() === value.toLowerCase());
  if (!isListed) response.header?.(name, listed ? `${listed}, ${value}` : value);
}

/** Tells caches that a caller with another language may get another answer. */
export function varyByLanguage(response: HttpResponse): void {
  addToHeader(response, 'Vary', 'Accept-Language');
}
