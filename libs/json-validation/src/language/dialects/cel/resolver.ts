// Finds what each name and each call in an expression means, and refuses those that mean nothing.

import { SyntaxFault } from '../../../base/issues/issue.js';
import { unknownName } from '../../../base/issues/unknown-name.js';
import { ListUses } from '../../lists/list-uses.js';
import { Lists } from '../../lists/lists.js';
import { TYPES } from './functions/conversions.js';
import type { Callable, CelFunction } from './functions/define.js';
import { CEL_FUNCTIONS } from './functions/index.js';
import { MACROS, type Macro } from './macros.js';
import { parseCel } from './parser.js';
import {
  CelFault,
  GLOBALS,
  MAX_HEIGHT,
  type CelNode,
  type CelVariable,
  type ParsedNode,
} from './syntax.js';
import { unknownInCel } from './usual-names.js';

/** The variables of the macros around a node. */
type Scope = ReadonlyMap<string, CelVariable>;
type Call = ParsedNode & { readonly kind: 'call' };

const CALLABLE = [...MACROS, ...CEL_FUNCTIONS];
const NAMES = [...new Set(CALLABLE.map(({ name }) => name))];
const NAMESPACES = new Set(
  NAMES.filter((name) => name.includes('.')).map((name) => name.split('.')[0]),
);
const MOST_ARGUMENTS = 1000;
/** Of an expression together with the variables that it reads, each of which is evaluated inside it. */
const MAX_TOTAL_HEIGHT = 2 * MAX_HEIGHT;

/** Resolves the expressions of one rule, which share its variables. Throws a CelFault. */
export class Resolver {
  private readonly variables = new Map<string, { variable: CelVariable; height: number }>();
  private slots = 0;
  /** Of the tallest variable that the current expression reads. */
  private heightBelow = 0;

  constructor(private readonly lists = new ListUses(new Lists())) {}

  /** With a `name`, later expressions can read it as a variable. They know the name even after a fault. */
  expression(text: string, name?: string): CelNode {
    this.heightBelow = 0;
    if (name !== undefined) this.variables.delete(name);
    try {
      const parsed = parseCel(text);
      const source = this.resolve(parsed, new Map());
      const height = parsed.height + this.heightBelow;
      if (height > MAX_TOTAL_HEIGHT)
        throw new CelFault(
          0,
          `with its variables, it is nested more than ${MAX_TOTAL_HEIGHT} levels deep`,
        );
      const variable: CelVariable = { slot: this.slots++, isLocal: false, source, holds: 'value' };
      if (name !== undefined) this.variables.set(name, { variable, height });
      return source;
    } catch (fault) {
      if (name !== undefined) this.expression('null', name);
      throw fault;
    }
  }

  private resolve(node: ParsedNode, scope: Scope): CelNode {
    if (node.kind === 'call') return this.call(qualified(node, scope), scope);
    const type = TYPES.get(dottedName(node, scope) ?? '');
    if (type) return { ...node, kind: 'type', type, parts: [] };
    if (node.kind === 'name') return resolveName(node, scope);
    if (node.kind !== 'select' || !isVariable(node, scope))
      return { ...node, parts: node.parts.map((part) => this.resolve(part, scope)) };

    const { field, end } = node;
    const known = this.variables.get(field);
    if (!known)
      throw new CelFault(
        end - field.length,
        unknownName('variable', field, [...this.variables.keys()]),
      );
    this.heightBelow = Math.max(this.heightBelow, known.height);
    return { ...node, kind: 'variable', variable: known.variable, parts: [] };
  }

  private call(call: Call, scope: Scope): CelNode {
    const fitting = CALLABLE.filter((one) => fits(one, call));
    const [first] = fitting;
    if (!first) {
      // In `Math.max(a, b)`, the target is the first thing that is wrong.
      if (call.isMethod) this.resolve(call.parts[0]!, scope);
      throw new CelFault(call.at, wrongCall(call.name));
    }
    if (first.name === 'has' && isVariable(call.parts[0]!, scope)) {
      // Only a declared one resolves.
      this.resolve(call.parts[0]!, scope);
      return { ...call, kind: 'literal', value: true, parts: [] };
    }
    if ('plan' in first) return this.macro(call, first, scope);
    const parts = call.parts.map((part) => this.resolve(part, scope));
    const overloads = (fitting as CelFunction[]).map((one) => prepared(one, parts, this.lists));
    return { ...call, overloads, parts };
  }

  private macro(call: Call, macro: Macro, outer: Scope): CelNode {
    const written = [...call.parts];
    const names = written.splice(macro.isMethod ? 1 : 0, macro.declares.length);
    const first = written.shift()!;
    const source = macro.name === 'has' ? this.field(first, outer) : this.resolve(first, outer);
    const scope = new Map(outer);
    const variables = names.map((node, i): CelVariable => {
      if (node.kind !== 'name') throw new CelFault(node.start, "expected a variable's name");
      if (scope.get(node.name)?.source === source)
        throw new CelFault(node.start, 'the two variables need different names');
      const variable = { slot: this.slots++, isLocal: true, source, holds: macro.declares[i]! };
      scope.set(node.name, variable);
      return variable;
    });
    const parts = [source, ...written.map((part) => this.resolve(part, scope))];
    return { ...call, kind: 'macro', macro, variables, parts };
  }

  /** The argument of `has`, which is a field of a value and never a name. */
  private field(node: ParsedNode, scope: Scope): CelNode {
    if (node.kind !== 'select' || node.optional)
      throw new CelFault(node.start, '`has` takes a field, as in `has(body.name)`');
    return { ...node, parts: [this.resolve(node.parts[0]!, scope)] };
  }
}

function fits({ name, isMethod, least, most }: Callable, call: Call): boolean {
  const count = call.parts.length;
  return (
    name === call.name &&
    isMethod === call.isMethod &&
    count >= least &&
    count <= Math.min(most, MOST_ARGUMENTS)
  );
}

function wrongCall(name: string): string {
  const ways = CALLABLE.filter((one) => one.name === name).map(
    ({ signature }) => `\`${signature}\``,
  );
  return ways.length > 0
    ? `write it as ${ways.join(' or ')}`
    : unknownInCel('function', name, NAMES);
}

/** Whether it is `variables.NAME`. */
function isVariable(node: ParsedNode, scope: Scope): boolean {
  return (
    node.kind === 'select' && !node.optional && dottedName(node.parts[0]!, scope) === 'variables'
  );
}

function resolveName(node: ParsedNode & { kind: 'name' }, scope: Scope): CelNode {
  const { name, rooted, start } = node;
  const variable = rooted ? undefined : scope.get(name);
  if (variable) return { ...node, kind: 'variable', variable, parts: [] };
  const global = GLOBALS.find((one) => one === name);
  if (global) return { ...node, kind: 'global', name: global, parts: [] };
  if (name === 'variables') throw new CelFault(start, 'name one of them, as in `variables.total`');
  throw new CelFault(start, unknownInCel('name', name, [...scope.keys(), ...GLOBALS, 'variables']));
}

/** The text of `a.b.c`, if the node is nothing more than that and `a` is no macro's variable. */
function dottedName(node: ParsedNode, scope: Scope): string | undefined {
  if (node.kind === 'name') return node.rooted || !scope.has(node.name) ? node.name : undefined;
  if (node.kind !== 'select' || node.optional) return undefined;
  const start = dottedName(node.parts[0]!, scope);
  return start && `${start}.${node.field}`;
}

/** `math.abs(x)` is parsed as a method of `math`. It stays one if `math` is a macro's variable and a method fits. */
function qualified(call: Call, scope: Scope): Call {
  const [target, ...parts] = call.parts;
  const prefix = call.isMethod && target?.kind === 'name' ? target.name : '';
  if (!NAMESPACES.has(prefix)) return call;
  const name = `${prefix}.${call.name}`;
  if (scope.has(prefix) && (!NAMES.includes(name) || CALLABLE.some((one) => fits(one, call))))
    return call;
  return { ...call, name, isMethod: false, at: call.start, parts };
}

function prepared(overload: CelFunction, args: readonly CelNode[], lists: ListUses): CelFunction {
  const literals = args.map((one) => (one.kind === 'literal' ? one.value : undefined));
  try {
    if (overload.bind) return { ...overload, ...overload.bind(literals, lists) };
    const run = overload.prepare?.(literals);
    return run ? { ...overload, run } : overload;
  } catch (error) {
    throw error instanceof SyntaxFault ? new CelFault(args.at(-1)!.start, error.message) : error;
  }
}
