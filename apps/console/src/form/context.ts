// What every control may need to know, without its parents passing it down.

import { createContext } from 'preact';
import type { FieldHint } from './fields';

export interface Note {
  pointer: string;
  message: string;
  kind: 'fault' | 'warning';
}

export interface Surroundings {
  schema: object;
  fields: readonly FieldHint[];
  notes: readonly Note[];
  /** Inside a list's conditions, the path of its elements, such as `$.items[*]`. */
  element?: string;
}

export const FormContext = createContext<Surroundings>({ schema: {}, fields: [], notes: [] });
