// Numbers, times and errors as the console words them.

export function count(value: number, one: string, many = `${one}s`): string {
  return `${value.toLocaleString()} ${value === 1 ? one : many}`;
}

export function timeOf(at: string | number): string {
  return new Date(at).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'medium' });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
