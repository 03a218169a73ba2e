import type { EditorState } from '@codemirror/state';
import { membersOf, rootOf, valueOf, type Node } from './json-text';

export interface Schema {
  $ref?: string;
  description?: string;
  type?: string | string[];
  const?: unknown;
  enum?: unknown[];
  properties?: Record<string, Schema>;
  required?: string[];
  additionalProperties?: boolean | Schema;
  items?: Schema;
  allOf?: Schema[];
  anyOf?: Schema[];
  oneOf?: Schema[];
}

export function propertyOf({ properties }: Schema, key: string): Schema | undefined {
  return properties && Object.hasOwn(properties, key) ? properties[key] : undefined;
}

/** Finds which parts of the server's schema describe a node of the text. */
export class SchemaGuide {
  constructor(private readonly root: Schema) {}

  /** The alternatives behind references and unions. */
  expand(schema: Schema, depth = 0): Schema[] {
    if (depth > 16) return [];
    if (schema.$ref) {
      const keys = schema.$ref
        .split('/')
        .slice(1)
        .map((key) => decodeURIComponent(key).replaceAll('~1', '/').replaceAll('~0', '~'));
      const target = keys.reduce<unknown>(
        (part, key) => (part as Record<string, unknown> | undefined)?.[key],
        this.root,
      );
      return target ? this.expand(target, depth + 1) : [];
    }
    const parts = schema.oneOf ?? schema.anyOf ?? schema.allOf;
    // A union that only says which fields are required adds no alternatives.
    const isUnion = parts && (!schema.properties || parts.some((part) => part.type));
    return isUnion ? parts.flatMap((part) => this.expand(part, depth + 1)) : [schema];
  }

  /** Drops the alternatives whose `id`, `type` or `operation` differs from the object's. */
  narrow(state: EditorState, node: Node, alternatives: Schema[]): Schema[] {
    if (node.name !== 'Object') return alternatives;
    const members = membersOf(state, node);
    return alternatives.filter((schema) =>
      members.every(({ key, value }) => {
        const fixed = propertyOf(schema, key)?.const;
        return (
          fixed === undefined || !schema.required?.includes(key) || fixed === valueOf(state, value)
        );
      }),
    );
  }

  below(alternatives: Schema[], node: Node, key: string): Schema[] {
    return alternatives.flatMap((schema) => {
      const child = node.name === 'Array' ? schema.items : propertyOf(schema, key);
      return child ? this.expand(child) : [];
    });
  }

  /** The alternatives for a node, before it is narrowed by its own members. */
  at(state: EditorState, target: Node): Schema[] {
    let alternatives = this.top();
    for (let node = rootOf(state); node && node.from !== target.from;) {
      const member = membersOf(state, node).find(
        ({ value }) => value && value.from <= target.from && target.from < value.to,
      );
      if (!member) return [];
      alternatives = this.below(this.narrow(state, node, alternatives), node, member.key);
      node = member.value!;
    }
    return alternatives;
  }

  top(): Schema[] {
    return this.expand({ $ref: '#/definitions/ruleSet' });
  }
}
