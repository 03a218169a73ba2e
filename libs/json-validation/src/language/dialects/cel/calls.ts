// Finds the function or the macro that a call means, and checks the call on load.

import { SyntaxFault } from '../../../base/issues/issue.js';
import { unknownName } from '../../../base/issues/unknown-name.js';
import { CEL_COST } from '../../../base/runtime/costs.js';
import { argumentsFor, type CelFunction, type Run } from './functions/define.js';
import { CEL_FUNCTIONS } from './functions/index.js';
import { MACROS, type Macro } from './macros.js';
import { makePlan, type Plan, type Planning, type Scope } from './plan.js';
import { CelFault, childrenOf, type NodeOf } from './syntax.js';
import { CelError, located, wrongTypes } from './values.js';

type Callable = CelFunction | Macro;

const ALL: readonly Callable[] = [...MACROS, ...CEL_FUNCTIONS];
const NAMES = [...new Set(ALL.map(({ name }) => name))];
const NAMESPACES = new Set(
  NAMES.filter((name) => name.includes('.')).map((name) => name.split('.')[0]),
);
const MOST_ARGUMENTS = 1000;

export function planCall(written: NodeOf<'call'>, scope: Scope, planning: Planning): Plan {
  const prefix = written.target?.kind === 'name' ? written.target.name : '';
  const isQualified = NAMESPACES.has(prefix) && !scope.has(prefix);
  const call = isQualified
    ? { ...written, target: undefined, name: `${prefix}.${written.name}`, at: written.start }
    : written;
  const { target, name, args, at } = call;
  const named = ALL.filter((one) => one.name === name);
  if (named.length === 0) throw new CelFault(at, unknownName('function', name, NAMES));

  const count = args.length + (target ? 1 : 0);
  const fitting = named.filter(
    (one) =>
      one.isMethod === !!target &&
      ('arity' in one
        ? one.arity === args.length
        : count >= one.least && count <= Math.min(one.most, MOST_ARGUMENTS)),
  );
  const [first] = fitting;
  if (!first)
    throw new CelFault(
      at,
      `write it as ${named.map(({ signature }) => `\`${signature}\``).join(' or ')}`,
    );
  if ('arity' in first) return first.plan(call, scope, planning);

  const parts = childrenOf(call).map((node) => planning.plan(node, scope));
  const overloads = (fitting as CelFunction[]).map((one) => ({ ...one, run: prepared(one, call) }));
  return makePlan(
    call,
    parts,
    (frame) => {
      const values = parts.map((part) => part.run(frame));
      const error = values.find((value) => value instanceof CelError);
      if (error) return error;
      for (const overload of overloads) {
        const taken = argumentsFor(overload, values);
        if (taken) return located(overload.run(frame.evaluation, taken), call);
      }
      return located(wrongTypes(...values.slice(0, 4)), call);
    },
    CEL_COST.call,
  );
}

function prepared({ run, prepare }: CelFunction, call: NodeOf<'call'>): Run {
  try {
    return (
      prepare?.(
        childrenOf(call).map((node) => (node.kind === 'literal' ? node.value : undefined)),
      ) ?? run
    );
  } catch (error) {
    throw error instanceof SyntaxFault
      ? new CelFault(call.args.at(-1)!.start, error.message)
      : error;
  }
}
