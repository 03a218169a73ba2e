// What matching costs, in visits of at most about 50 ns. Each cost is a multiple of a power of two,
// so that sums are exact in whatever order they are made.

/** What pays for a match. False means: stop. */
export interface Meter {
  charge(visits: number): boolean;
}

/** A character that JavaScript's own engine passes over. */
export const NATIVE_CHARACTER = 1 / 32;
/** A character in a table that fits in the processor's nearest cache, and in a larger one. */
export const [TABLE_CHARACTER, LARGE_TABLE_CHARACTER] = [3 / 32, 5 / 32];
/** One step of moving threads, making a table or finding a character's class. */
export const STEP = 7 / 64;
/** A character in the search for any of a long list of words. */
export const WORD_LIST_CHARACTER = 1;
