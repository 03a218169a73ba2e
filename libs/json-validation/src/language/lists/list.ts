/** What a list holds, and so when a value counts as one of its entries. */
export type ListType = 'text' | 'exact-text' | 'number' | 'domain' | 'ip';

/** A value, alone or with more about it. */
export type ListEntry =
  | string
  | number
  | {
      value: string | number;
      /** An RFC 3339 date-time, from which the entry no longer counts. */
      until?: string;
      note?: string;
    };

/** A named set of values that many rule sets share, and that changes without touching them. */
export interface SharedList {
  $schema?: string;
  /** 1 to 100 characters. */
  name: string;
  type: ListType;
  description?: string | null;
  /** Without them the list is declared: its entries are stored, and start empty. */
  entries?: readonly ListEntry[];
}
