// Keeps the books of one generated function: its variables, its constants and the reads already made.

import { RecentCache } from '../../base/cache/recent-cache.js';
import { elementAt, member, withoutDate } from '../../base/json/json-value.js';
import { readToken } from '../../base/json/pointer.js';
import { sourceOf, type DirectStep, type Root } from '../../language/paths/path.js';
import type { Source } from '../../language/paths/place.js';
import { js, type Code } from './code.js';

/** A variable of the generated function that holds a value of the payload. */
export interface Variable {
  readonly code: Code;
  readonly id: number;
}

/** The lines of one block, and the reads already made in it or around it. */
export class Block {
  readonly lines: Code[] = [];
  private readonly known = new Map<string, Variable>();

  constructor(
    private readonly outer?: Block,
    /** What `@` means here, where that is not the body. */
    readonly element: Variable | undefined = outer?.element,
  ) {}

  add(line: Code): void {
    this.lines.push(line);
  }

  find(key: string): Variable | undefined {
    return this.known.get(key) ?? this.outer?.find(key);
  }

  remember(key: string, variable: Variable): Variable {
    this.known.set(key, variable);
    return variable;
  }
}

type Bind = (...operands: unknown[]) => unknown;

const READS: Record<Source, Code> = { body: js`w.body`, context: js`w.context` };
const OWN_COPIES = 4;
const shapes = new RecentCache<{ uses: number; bind?: Bind }>(2048);
const functionIds = new WeakMap<object, number>();
let functionCount = 0;

/**
 * One function under construction. Keys and tests make up its shape, operands do not: rule sets of
 * one shape share their code, which therefore stays hot however many of them there are.
 */
export class Program {
  private readonly constants = new Map<string | number | object, Code>();
  private readonly operands: unknown[] = [];
  private names = 0;
  private hasLoop = false;

  constant(value: string | number | object): Code {
    if (!this.constants.has(value)) this.constants.set(value, js`c${this.constants.size}`);
    return this.constants.get(value)!;
  }

  operand(value: unknown): Code {
    return value === undefined ? js`undefined` : js`a${this.operands.push(value) - 1}`;
  }

  /** A fresh name for a variable or a label. */
  name(): Variable {
    const id = this.names++;
    return { id, code: js`v${id}` };
  }

  define(block: Block, key: string, value: () => Code): Variable {
    const known = block.find(key);
    if (known) return known;
    const expression = value();
    const variable = this.name();
    block.add(js`const ${variable.code} = ${expression};`);
    return block.remember(key, variable);
  }

  root(block: Block, root: Root): Variable {
    if (root === 'element' && block.element) return block.element;
    return this.define(block, sourceOf(root), () => READS[sourceOf(root)]);
  }

  read(block: Block, start: Variable, steps: readonly DirectStep[]): Variable {
    return steps.reduce(
      (from, step) =>
        this.define(block, from.id + JSON.stringify(step), () => this.step(block, from, step)),
      start,
    );
  }

  loop(
    list: Code,
    block: Block,
    setsElement: boolean,
    body: (block: Block, value: Variable) => void,
  ): void {
    this.hasLoop = true;
    const index = this.name().code;
    const value = this.name();
    const inner = new Block(block, setsElement ? value : block.element);
    body(inner, value);
    block.add(
      js`for (let ${index} = 0; ${index} < ${list}.length; ${index}++) { const ${value.code} = ${list}[${index}]; ${inner.lines} }`,
    );
  }

  withoutDate(block: Block, { id, code }: Variable): Code {
    // The optimiser inlines only so many calls, and the tests need them more.
    const undated = () =>
      js`typeof ${code} === 'object' ? ${this.constant(withoutDate)}(${code}) : ${code}`;
    return this.define(block, `${id} undated`, undated).code;
  }

  private step(block: Block, { id, code: from }: Variable, step: DirectStep): Code {
    if (step.kind === 'index')
      return js`${this.constant(elementAt)}(${from}, ${this.constant(step.index)})`;
    const key = this.constant(step.name);
    if (step.kind === 'token') return js`${this.constant(readToken)}(${from}, ${key})`;
    const careful = js`${this.constant(member)}(${from}, ${key})`;
    if (step.name in Object.prototype) return careful;

    // `Object.hasOwn` costs more than most tests. A plain object needs none for a key that
    // `Object.prototype` lacks. The object's first read comes before the question whether it is
    // plain: it shows the optimiser the object's shape, which settles that ahead of time.
    let found = js`${from}[${key}]`;
    const plain = this.define(block, `${id} plain`, () => {
      const read = found;
      found = this.name().code;
      block.add(js`let ${found};`);
      return js`${from} != null && (${found} = ${read}, Object.getPrototypeOf(${from}) === Object.prototype)`;
    });
    return js`${plain.code} && Object.prototype[${key}] === undefined ? ${found} : ${careful}`;
  }

  /** Gives the function `(w, matched) => { ...block }`, bound to this program's operands. */
  build(block: Block): unknown {
    const parameters = (name: (i: number) => Code, count: number) =>
      Array.from({ length: count }, (_, i) => name(i));
    const operands = parameters((i) => js`a${i},`, this.operands.length);
    const constants = [...this.constants.keys()];
    const generate = (bind: Code) => {
      const source = js`function (${parameters((i) => js`c${i},`, constants.length)}) { ${bind} }`;
      return (source.run() as (...values: unknown[]) => Bind)(...constants);
    };
    const direct = js`return (${operands}) => (w, matched) => { ${block.lines} };`;
    const shape = shapes.get(JSON.stringify(constants.map(identify)) + direct.toString(), () => ({
      uses: 0,
    }));

    // The optimiser folds the variables of a function that exists only once into constants, and a
    // loop gains much from that. So the first few of a shape get code of their own, and the rest
    // call one shared function, in which at least the keys and tests are constant.
    if (this.hasLoop && ++shape.uses <= OWN_COPIES) return generate(direct)(...this.operands);
    shape.bind ??= generate(
      this.hasLoop
        ? js`const run = (w, matched, ${operands}) => { ${block.lines} };
          return (${operands}) => (w, matched) => run(w, matched, ${operands});`
        : direct,
    );
    return shape.bind(...this.operands);
  }
}

function identify(constant: string | number | object): unknown {
  if (typeof constant === 'string' || typeof constant === 'number') return constant;
  if (!functionIds.has(constant)) functionIds.set(constant, functionCount++);
  return [functionIds.get(constant)];
}
