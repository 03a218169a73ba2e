// The facts that one rule set lacks for one document. The interpreter only notes them. They are asked
// for afterwards, when it is known that the matchers are not false without them, and all at once.

import type { Condition, FactRead } from '../../language/conditions/condition.js';
import type { FactSource, Lack } from '../../language/interpreter/interpreter.js';
import { bodyPlace } from '../../language/paths/place.js';
import type { ComponentAnswers } from './component-answers.js';
import type { DocumentFacts } from './document-facts.js';

export class RuleSetFacts implements FactSource {
  private readonly wanted = new Set<string>();
  private readonly root = bodyPlace(undefined);

  constructor(
    private readonly reads: ReadonlyMap<Condition, FactRead>,
    private readonly facts: DocumentFacts,
    private readonly answers: ComponentAnswers,
  ) {
    facts.expect(reads.values());
  }

  lackOf(condition: Condition): Lack | undefined {
    const read = this.reads.get(condition);
    const lacking = read?.names.filter((name) => this.facts.lacks(name)) ?? [];
    if (!read || lacking.length === 0) return undefined;
    const answers = lacking.map((name) => {
      const answer = this.answers.known(this.facts.loadOf(name), this.root);
      if (!answer) this.wanted.add(name);
      return answer;
    });
    return {
      excusedAs: read.excusedAs,
      isAwaited: answers.includes(undefined),
      isExcusable: !answers.some((answer) => answer?.certain),
      isSpared: answers.some((answer) => answer && !answer.error),
    };
  }

  /** Asks for what has been noted, and says whether there was anything. */
  ask(): boolean {
    const names = [...this.wanted];
    this.forget();
    for (const name of names) this.answers.get(this.facts.loadOf(name), this.root);
    return names.length > 0;
  }

  forget(): void {
    this.wanted.clear();
  }
}
