// Copies from a host's context only what the rule sets in force may read. On those paths the copy
// equals that of `asJson`, so nothing that evaluates rules can tell the two apart.

import { interned } from '../../base/cache/interned.js';
import { asJson, contextForm, dataForm, formAsJson, type Form } from '../../base/json/as-json.js';
import { isBytes, isObject, type JsonObject } from '../../base/json/json-value.js';
import type { LoadedRuleSet } from '../../language/rule-sets/load-rule-set.js';
import { CAN_GENERATE, js, type Code } from '../compiler/code.js';
import { contextPathsOf, type ContextPath } from './context-paths.js';

/** Below this many names, a value is copied whole. */
const LONGEST_PATH = 16;
/** Generated code compares each key with each name, which is slow if there are many. */
const MOST_GENERATED = 64;

/** A value in the context. It counts its readers, so that it can go when the last one does. */
class Part {
  /** The paths that end here. */
  ends = 0;
  readonly members = new Map<string, Part>();

  get paths(): ContextPath[] {
    if (this.ends > 0) return [[]];
    return [...this.members].flatMap(([name, { paths }]) => paths.map((path) => [name, ...path]));
  }

  get size(): number {
    let size = 1;
    if (this.ends === 0) for (const part of this.members.values()) size += part.size;
    return size;
  }
}

type Copy = (context: unknown) => unknown;

/** How rule sets read one member that is added to the context. */
export interface MemberReader {
  /** From the member on. */
  readonly paths: readonly ContextPath[];
  readonly copy: Copy;
}

export class ContextReader {
  /** The same for the rule sets that are not audited. */
  readonly enforced: ContextReader | undefined;
  private readonly root = new Part();
  /** Without `always`, which must not bring more of the request or a fact into the activity log. */
  private readonly byRules = new Part();
  /** These are made when they are first needed after a change. */
  private copy: Copy | undefined = undefined;
  private readonly members = new Map<string, MemberReader>();

  /** `always` is read of the host's context, whatever the rule sets are. */
  constructor(
    private readonly always: readonly ContextPath[] = [],
    withAudited = true,
  ) {
    this.enforced = withAudited ? new ContextReader(always, false) : undefined;
    for (const path of always) this.count(this.root, path, 0, 1);
  }

  /** A reader for no rule sets yet. */
  blank(): ContextReader {
    return new ContextReader(this.always);
  }

  /** Adds a rule set's paths, or with -1 takes them away again. */
  note({ matchers, rules, mode }: LoadedRuleSet, change: 1 | -1): void {
    if (mode === 'off') return;
    for (const path of contextPathsOf([matchers, rules]))
      for (const reader of mode === 'audit' ? [this] : [this, this.enforced!])
        for (const root of [reader.root, reader.byRules]) reader.count(root, path, 0, change);
  }

  /** Throws where `asJson` would, on the parts that are read. */
  read(context: unknown): unknown {
    return (this.copy ??= copyFor(this.root))(context);
  }

  /** Undefined unless a rule set reads it by its name. */
  memberReader(name: string): MemberReader | undefined {
    const part = this.byRules.members.get(name);
    if (part && !this.members.has(name))
      this.members.set(name, {
        paths: part.paths,
        copy: (value) => copyPart(value, part, dataForm, 0),
      });
    return part && this.members.get(name);
  }

  private count(part: Part, path: ContextPath, depth: number, change: number): void {
    const name = path[depth];
    // A plain assignment cannot make a member named `__proto__`.
    if (name === undefined || name === '__proto__' || depth === LONGEST_PATH) {
      if (part.ends === 0 || part.ends + change === 0) {
        this.copy = undefined;
        this.members.clear();
      }
      part.ends += change;
      return;
    }
    const member = part.members.get(name) ?? new Part();
    this.count(member, path, depth + 1, change);
    if (member.ends === 0 && member.members.size === 0) part.members.delete(name);
    else part.members.set(name, member);
  }
}

function copyFor(root: Part): Copy {
  if (root.ends === 0 && root.members.size === 0) return () => undefined;
  return CAN_GENERATE && root.size <= MOST_GENERATED
    ? generate(root)
    : (context) => copyPart(context, root, contextForm, 0);
}

/** Copies the one part of a value that these names lead to. */
export function copyAlong(value: unknown, names: ContextPath): unknown {
  const root = new Part();
  let part = root;
  for (const name of names) {
    if (name === '__proto__') break;
    part.members.set(name, (part = new Part()));
  }
  part.ends = 1;
  return copyPart(value, root, dataForm, 0);
}

function copyPart(given: unknown, part: Part, form: Form, depth: number): unknown {
  if (part.ends > 0) return asJson(given, form, depth);
  const value = form(given);
  if (!isObject(value) || isBytes(value)) return formAsJson(value, form, depth);
  const object: JsonObject = {};
  for (const key of Object.keys(value)) {
    const member = part.members.get(key);
    const child = member && copyPart(value[key], member, form, depth + 1);
    if (child !== undefined) object[key] = child;
  }
  return object;
}

/** `copyPart`, written out for one tree, so that the engine learns the shape of each object. */
function generate(root: Part): Copy {
  const names: string[] = [];
  /** Statements that replace the variable of this depth by its copy. */
  const write = (part: Part, depth: number): Code => {
    const [value, object, child] = [js`v${depth}`, js`o${depth}`, js`v${depth + 1}`];
    if (part.ends > 0)
      return js`if (typeof ${value} !== 'string' && typeof ${value} !== 'number')
        ${value} = asJson(${value}, form, ${depth});`;
    const members = [...part.members].map(([name, member]) => {
      const constant = js`n${names.push(interned(name)) - 1}`;
      return js`if (key === ${constant} && hasOwnProperty.call(${value}, key)) {
        let ${child} = ${value}[key];
        ${write(member, depth + 1)}
        if (${child} !== undefined) ${object}[${constant}] = ${child};
        if (--left === 0) break;
      }`;
    });
    // Listing the keys is a quicker way to find the enumerable ones than asking about each.
    return js`if (typeof ${value} === 'object' && ${value} !== null) {
      if (typeof ${value}.toJSON === 'function' || typeof ${value}.then === 'function')
          ${value} = form(${value});
    }
    if (typeof ${value} === 'object' && ${value} !== null && !Array.isArray(${value}) && !ArrayBuffer.isView(${value})) {
      const ${object} = {};
      let left = ${members.length};
      for (const key in ${value}) { ${members} }
      ${value} = ${object};
    } else ${value} = formAsJson(${value}, form, ${depth});`;
  };
  const body = write(root, 0);
  const make = js`(names, asJson, formAsJson, form) => {
    const { hasOwnProperty } = Object.prototype;
    ${names.map((_, i) => js`const n${i} = names[${i}];`)}
    return (v0) => { ${body} return v0; };
  }`.run() as (...constants: unknown[]) => Copy;
  return make(names, asJson, formAsJson, contextForm);
}
