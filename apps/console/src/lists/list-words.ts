// Lists and their entries as the console words them.
import type { ListEntry, ListType } from 'nestjs-json-validation';
import { endOf } from '../../../../libs/json-validation/src/language/lists/list-entries';
import type { ListSummary } from '../answers';
import { count } from '../words';

export const TYPE_WORDS: Record<ListType, { title: string; help: string }> = {
  domain: {
    title: 'Domains',
    help: 'A domain such as spam.example covers its mail addresses, web addresses and subdomains.',
  },
  text: {
    title: 'Text',
    help: 'Names and words. Capitals and outer spaces do not matter.',
  },
  'exact-text': {
    title: 'Exact text',
    help: 'Ids and codes such as 01067. Every character must be the same.',
  },
  number: { title: 'Numbers', help: 'For fields that hold a number, and not digits as text.' },
  ip: { title: 'IP addresses', help: 'Single addresses, and ranges such as 198.51.100.0/24.' },
};

export const countEntries = (size: number) => count(size, 'entry', 'entries');

export function sizeOf({ size }: ListSummary): string {
  return size === null ? 'could not be loaded' : countEntries(size);
}

export function partsOf(entry: ListEntry): Extract<ListEntry, object> {
  return typeof entry === 'object' ? entry : { value: entry };
}

export function entryOf(value: string | number, until?: string, note?: string): ListEntry {
  return until || note ? { value, ...(until && { until }), ...(note && { note }) } : value;
}

export function endInWords(entry: ListEntry): string | undefined {
  const end = endOf(entry);
  if (end === Infinity) return undefined;
  return new Date(end).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
}
