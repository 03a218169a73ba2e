import { messageOf } from '../../base/issues/message-of.js';
import { lazy } from '../../base/libraries/lazy.js';
import { Lists } from '../lists/lists.js';
import { BuiltIn } from './built-in/built-in.js';
import { BUILT_INS } from './built-in/index.js';
import type { Component } from './component.js';
import { customCondition, invokerOf } from './custom-component.js';
import { declarationsOf, type ComponentOptions, type Role } from './decorators.js';
import { toDefinition } from './definition.js';
import type { Notify } from './unflagged-constraints.js';

/** Names that the JSON Schema uses for definitions of its own. */
const RESERVED = ['matcher', 'rules', 'expression', 'preoperation', 'filter', 'filterOperand'];

const BUILT_IN = 'a built-in component';
/** Built in since after 1.0. A host that already has a component by such an id keeps its own. */
const YIELDING = ['cel-matcher', 'cel-rule', 'field-date-matcher', 'field-date-rule', 'table-rule'];

let builtIns: Component[] | undefined;

export interface FactDescription {
  readonly description: string | undefined;
  /** As the host gave it: a zod schema, a class or a JSON Schema. */
  readonly schema: object | undefined;
}

/** The components that rule sets may use, by id. */
export class Registry {
  /** Hears of each notice as it is added. */
  onNotice: Notify | undefined;
  /** What the host can load for rules, by name. It is complete before any rule set is loaded. */
  readonly facts = new Map<string, FactDescription>();
  /** The lists that rule sets may name. */
  readonly lists = new Lists();
  private readonly noticed = new Set<string>();
  private readonly components = new Map<string, Component>();
  private readonly owners = new Map<string, string>();

  constructor() {
    builtIns ??= BUILT_INS.flatMap((instance) => componentsOf(instance, instance.constructor));
    for (const component of builtIns) this.register(component, BUILT_IN);
  }

  /**
   * What a component's author should know, though the component can be used. Some of it is found
   * only when a rule set that uses the component is loaded.
   */
  get notices(): readonly string[] {
    return [...this.noticed];
  }

  /** `type` has the decorators. */
  add(instance: object, type: { name?: string } = instance?.constructor): void {
    const notify = (notice: string) => this.notice(`Component ${type.name}: ${notice}`);
    for (const component of componentsOf(instance, type, notify))
      this.register(component, String(type.name));
  }

  get(id: string): Component | undefined {
    return this.components.get(id);
  }

  all(role: Role): Component[] {
    return [...this.components.values()].filter((component) => component.role === role);
  }

  private notice(text: string): void {
    if (this.noticed.has(text)) return;
    this.noticed.add(text);
    this.onNotice?.(text);
  }

  private register(component: Component, owner: string): void {
    const { id } = component;
    const first = this.owners.get(id);
    if (first && !(first === BUILT_IN && YIELDING.includes(id)))
      throw new Error(`Duplicate component id \`${id}\`: both ${first} and ${owner} have it`);
    this.components.set(id, component);
    this.owners.set(id, owner);
  }
}

function componentsOf(
  instance: object,
  type: { name?: string } | undefined,
  notify?: Notify,
): Component[] {
  const declarations = declarationsOf(type);
  const name = typeof instance === 'function' ? instance.name : type?.name;
  if (declarations.length === 0) {
    throw new TypeError(
      `Component ${name} must be an instance of a class with @JsonMatcher or @JsonRule`,
    );
  }
  return declarations.map(({ role, options }) => {
    try {
      return toComponent(instance, role, options, notify);
    } catch (error) {
      throw new TypeError(`Component ${name} cannot be used: ${messageOf(error)}`, {
        cause: error,
      });
    }
  });
}

/** What every component takes. Its definition does not get these, but a hint must know them. */
const SHARED_FIELDS: Record<Role, readonly string[]> = {
  matcher: ['id'],
  rule: ['id', 'message', 'messages', 'code'],
};

function toComponent(
  instance: object,
  role: Role,
  options: ComponentOptions,
  notify?: Notify,
): Component {
  const { id, description = id } = options;
  if (typeof id !== 'string' || !/^[\p{L}\d@][^\p{C}#]*$/u.test(id))
    throw new TypeError('its `id` must be text that starts with a letter or digit');
  if (RESERVED.includes(id)) throw new TypeError(`the id \`${id}\` is reserved`);
  const about = { id, role, description };
  if (instance instanceof BuiltIn) {
    const definition = lazy(() => toDefinition(instance.schema()));
    return {
      ...about,
      get definition() {
        return definition();
      },
      load: (loading) =>
        instance.load(
          definition().parse(loading.fields, loading.issues, SHARED_FIELDS[role]),
          loading,
        ),
    };
  }
  const definition = toDefinition(options.definition, notify);
  const invoke = invokerOf(instance, role);
  return {
    ...about,
    definition,
    load(loading) {
      // A copy, so that a component cannot change the stored rule set.
      const parsed = definition.parse(
        structuredClone(loading.fields),
        loading.issues,
        SHARED_FIELDS[role],
      );
      return parsed === undefined ? undefined : customCondition(invoke, role, parsed, loading);
    },
  };
}
