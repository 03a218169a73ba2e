// Writes the code for paths that are more than a chain: filters, descents, slices and functions. Where
// that code is not sure what a path finds, it breaks to `fail`.

import { SIXTEENTHS } from '../../base/runtime/costs.js';
import type { Condition } from '../../language/conditions/condition.js';
import { cannotHold } from '../../language/paths/follow.js';
import { argumentPath } from '../../language/paths/native/native-path.js';
import { gatheredCount, type Call, type Selection } from '../../language/paths/native/syntax.js';
import {
  isMany,
  makePath,
  type DirectStep,
  type ManyStep,
  type Path,
} from '../../language/paths/path.js';
import { js, type Code } from './code.js';
import { costOf } from './costs.js';
import { filterCondition } from './filters.js';
import {
  descendantValues,
  FUNCTIONS,
  memberValues,
  searchedValues,
  wildcardValues,
} from './finders.js';
import { Block, type Program, type Variable } from './program.js';

/** Each nests a loop, and the parser of generated code recurses. */
export const MOST_LOOPS = 3;

type Body = (block: Block, value: Variable) => void;
/** Writes code that runs `success` if the condition is surely `wanted`. */
type Attempt = (condition: Condition, wanted: boolean, block: Block, success: Code) => void;

/** Whether `eachValue` can follow it. */
export function isSearchable({ chain, query, steps }: Path): boolean {
  return (
    (chain || !!query) &&
    steps.every(({ kind }) => kind !== 'compute') &&
    steps.filter(isMany).length <= MOST_LOOPS
  );
}

/** A function of the values of one path: `sum($.a[*].b)`, `count($.a[?@.b])` or `$.a.length()`. */
function functionOf({ text, root, steps, query }: Path): { name: string; of: Path } | undefined {
  const call = query?.segments.at(-1);
  if (!query || call?.kind !== 'call' || gatheredCount(query.segments) > 0) return undefined;
  const { name, args } = call;
  if (args.length === 0) {
    const of = makePath(text, root, steps.slice(0, -1));
    return Object.hasOwn(FUNCTIONS, name) && of.chain && !of.many ? { name, of } : undefined;
  }
  const [argument] = args;
  if (steps.length > 1 || args.length > 1 || typeof argument !== 'object') return undefined;
  const of = argumentPath(text, call, argument);
  return isSearchable(of) && (name === 'sum' || name === 'avg' || name === 'count')
    ? { name, of }
    : undefined;
}

/** Whether `computed` can work it out. */
export function isComputable(path: Path): boolean {
  return functionOf(path) !== undefined;
}

export class PathCode {
  constructor(
    private readonly program: Program,
    /** The function's outermost block. */
    private readonly top: Block,
    private readonly attempt: Attempt,
  ) {}

  /** Runs the body for each value that the path finds. `cost` is the body's, in sixteenths of a visit. */
  eachValue(path: Path, cost: number, block: Block, fail: Code, body: Body): void {
    const { program } = this;
    const follow = (inner: Block, start: Variable, first: number): void => {
      const index = path.steps.findIndex((step, i) => i >= first && isMany(step));
      let from = start;
      for (const step of path.steps.slice(first, index < 0 ? undefined : index + 1)) {
        const next = isMany(step) ? from : program.read(inner, from, [step as DirectStep]);
        const mayBeWrong = isMany(step)
          ? js`!Array.isArray(${from.code})`
          : js`${next.code} === undefined`;
        if (path.strictFor)
          inner.add(
            js`if (${mayBeWrong} && ${program.constant(cannotHold)}(${from.code}, ${program.constant(step.kind)})) break ${fail};`,
          );
        from = next;
      }
      if (index < 0) return body(inner, from);
      const { list, filter, visits } = this.open(path, index, from.code);
      const { code } = program.name();
      const each = cost + path.steps.length + (filter ? 2 * costOf(filter) : 0);
      inner.add(js`const ${code} = ${list};
        if (${code} === undefined || !w.spend(${code}.length * ${visits}, ${code}.length * ${each} / 16)) break ${fail};`);
      program.loop(code, inner, false, (loop, value) => {
        if (filter) {
          const { code: passed } = program.name();
          const test = new Block(loop, value);
          this.attempt(filter, false, test, js`continue;`);
          this.attempt(filter, true, test, js`break ${passed};`);
          loop.add(js`${passed}: { ${test.lines} break ${fail}; }`);
        }
        follow(loop, value, index + 1);
      });
    };
    follow(block, program.root(block, path.root), 0);
  }

  /** A variable that holds the list of a many-valued path's values, or the value of any other. */
  gathered(path: Path, block: Block, fail: Code, keeps?: (value: Code) => Code): Code {
    const { program } = this;
    if (!path.many)
      return program.read(block, program.root(block, path.root), path.steps as DirectStep[]).code;
    const { code: list } = program.name();
    block.add(js`const ${list} = [];`);
    this.eachValue(path, SIXTEENTHS.gather, block, fail, (inner, { code }) =>
      inner.add(js`if (${keeps?.(code) ?? js`true`}) ${list}.push(${code});`),
    );
    return list;
  }

  /** The value of a function. Unless it depends on the element, it is worked out once for the payload. */
  computed(path: Path, block: Block, fail: Code): Variable {
    const { program } = this;
    const key = `${path.readsElement ? block.element?.id : ''} ${path.text}`;
    const known = block.find(key);
    if (known) return known;
    const { name, of } = functionOf(path)!;
    const [result, { code: unsure }] = [program.name(), program.name()];
    (path.readsElement ? block : this.top).add(js`let ${result.code};`);
    const inner = new Block(block);
    // A list that the function is called on is added to its argument.
    const { args, hasReceiver } = path.query!.segments.at(-1) as Call;
    if (hasReceiver && args.length > 0)
      inner.add(js`if (Array.isArray(${program.root(inner, path.root).code})) break ${unsure};`);
    const values = this.gathered(of, inner, unsure, (value) => js`${value} !== undefined`);
    const value =
      name !== 'count'
        ? js`${program.constant(FUNCTIONS[name]!)}(${values}, w) ?? null`
        : of.many
          ? js`${values}.length`
          : js`${values} === undefined ? 0 : 1`;
    block.add(js`if (${result.code} === undefined) ${unsure}: { ${result.code} = null; ${inner.lines} ${result.code} = ${value}; }
      if (${result.code} === null) break ${fail};`);
    return block.remember(key, result);
  }

  /** The list that a many-valued step goes through, and the visits that are still to pay for each value. */
  private open(
    path: Path,
    index: number,
    from: Code,
  ): { list: Code; filter?: Condition | undefined; visits: number } {
    const { program } = this;
    const step = path.steps[index] as ManyStep;
    const members = (find: object) =>
      js`Array.isArray(${from}) ? ${from} : w.exhausted ? undefined : ${program.constant(find)}(${from}, w)`;
    if (step.kind === 'wildcard')
      return { list: members(path.strictWildcards ? wildcardValues : memberValues), visits: 1 };
    const { descends, selectors } = path.query!.segments[index] as Selection;
    const only = selectors.length === 1 ? selectors[0] : undefined;
    if (descends && only?.kind === 'name')
      return {
        list: js`${program.constant(descendantValues)}(${from}, ${program.constant(only.name)}, w)`,
        visits: 0,
      };
    const filter = !descends && only?.kind === 'filter' ? filterCondition(only.filter) : undefined;
    if (filter) return { list: members(memberValues), filter, visits: 1 };
    return {
      list: js`${program.constant(searchedValues)}(${from}, ${program.operand(step.search)}, w)`,
      visits: 0,
    };
  }
}
