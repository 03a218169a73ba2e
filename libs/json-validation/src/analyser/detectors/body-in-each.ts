// `body-in-each`: the conditions of an `each` or `some` never read the element.

import { detector } from '../survey/survey.js';
import { pathPointer } from '../survey/uses.js';

export const bodyInEach = detector('body-in-each', function* ({ loops }) {
  for (const { kind, readsElement, first } of loops) {
    if (readsElement || !first) continue;
    const { path } = first;
    const cure =
      path?.root === 'body' && path.text.startsWith('@')
        ? 'Inside `expression` and `filter`, `@` is the body. Use a built-in check or CEL to read the element'
        : 'The element is `@` in a path and `self` in CEL, while `$` and `body` are the whole body';
    yield {
      pointer: pathPointer(first),
      message: `Nothing inside this \`${kind}\` reads the element, so every element gets the same result. ${cure}`,
    };
  }
});
