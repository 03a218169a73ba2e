// The parts of graphql-js 16 and 17 that we read. They are spelled out here because a host without
// GraphQL does not have that package, and neither our code nor our types may ask for it.

export type Variables = Readonly<Record<string, unknown>>;

interface Named {
  readonly name: { readonly value: string };
}

/** A value as it is written in a query. */
export type ValueNode =
  | ({ readonly kind: 'Variable' } & Named)
  | { readonly kind: 'ListValue'; readonly values: readonly ValueNode[] }
  | { readonly kind: 'ObjectValue'; readonly fields: readonly MemberNode[] }
  | { readonly kind: 'NullValue' }
  | { readonly kind: 'IntValue' | 'FloatValue' | 'StringValue' | 'BooleanValue' | 'EnumValue' };

/** An argument, or a field of an input object, as it is written in a query. */
export interface MemberNode extends Named {
  readonly value: ValueNode;
}

/** An argument, or a field of an input object, as the schema declares it. */
export interface Member {
  readonly name: string;
  readonly type: InputType;
  /** As the resolver gets it. */
  readonly defaultValue?: unknown;
  /** From version 17, and already in the schema's terms. */
  readonly default?: { readonly literal?: ValueNode; readonly value?: unknown };
}

export interface ScalarType {
  readonly [Symbol.toStringTag]: 'GraphQLScalarType';
  serialize(value: unknown): unknown;
  parseValue(value: unknown): unknown;
  parseLiteral(node: ValueNode, variables: Variables): unknown;
}

export type InputType =
  | ScalarType
  | { readonly [Symbol.toStringTag]: 'GraphQLNonNull'; readonly ofType: InputType }
  | { readonly [Symbol.toStringTag]: 'GraphQLList'; readonly ofType: InputType }
  | { readonly [Symbol.toStringTag]: 'GraphQLInputObjectType'; getFields(): Record<string, Member> }
  | {
      readonly [Symbol.toStringTag]: 'GraphQLEnumType';
      getValues(): readonly { readonly name: string; readonly value: unknown }[];
      parseLiteral(node: ValueNode, variables: Variables): unknown;
    };

export function isKind<Kind extends InputType[typeof Symbol.toStringTag]>(
  type: InputType,
  kind: Kind,
): type is Extract<InputType, { [Symbol.toStringTag]: Kind }> {
  return type[Symbol.toStringTag] === kind;
}

/** A resolver's fourth argument. */
export interface ResolveInfo {
  readonly fieldName: string;
  readonly fieldNodes: readonly { readonly arguments?: readonly MemberNode[] }[];
  readonly parentType: { getFields(): Record<string, { readonly args: readonly Member[] }> };
  readonly schema: { getType(name: 'Boolean'): object };
  readonly fragments: Record<string, { readonly variableDefinitions?: readonly unknown[] }>;
  readonly variableValues: Variables;
}
