// Stands in for the library's libraries.ts, which would bring every package into the bundle.
import Papa from 'papaparse';

export const papaparse = () => Papa;
