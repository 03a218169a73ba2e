/** True, false or undecidable (`undefined`), combined by Kleene's logic. */
export type Truth = boolean | undefined;

export function not(truth: Truth): Truth {
  return truth === undefined ? undefined : !truth;
}

export function and(left: Truth, right: Truth): Truth {
  return left === false || right === false ? false : left && right;
}

export function or(left: Truth, right: Truth): Truth {
  return not(and(not(left), not(right)));
}

export function every<T>(items: readonly T[], test: (item: T, index: number) => Truth): Truth {
  let result: Truth = true;
  for (let i = 0; i < items.length && result !== false; i++) {
    result = and(result, test(items[i]!, i));
  }
  return result;
}

export function some<T>(items: readonly T[], test: (item: T) => Truth): Truth {
  return not(every(items, (item) => not(test(item))));
}
