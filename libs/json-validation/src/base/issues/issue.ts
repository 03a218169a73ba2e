/** One fault in a rule set. */
export interface Issue {
  /** JSON Pointer to the fault, in the document as it was given. */
  pointer: string;
  message: string;
}

/** A rule set, expression or filter cannot be loaded. `issues` lists every fault. */
export class InvalidRuleSetError extends Error {
  override readonly name = 'InvalidRuleSetError';

  constructor(
    readonly issues: readonly Issue[],
    subject = 'rule set',
  ) {
    const shown = issues.slice(0, 10).map(describeIssue);
    if (issues.length > shown.length) shown.push(`and ${issues.length - shown.length} more`);
    super(`Invalid ${subject}: ${shown.join('; ')}`);
  }
}

export function describeIssue({ pointer, message }: Issue): string {
  return pointer === '' ? message : `${pointer}: ${message}`;
}

/** Text with a fault that can be told to its author: a path, a pattern, a date format. */
export class SyntaxFault extends SyntaxError {}
