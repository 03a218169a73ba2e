// Puts what the pipes gave back together: into the payload, and into the route's parameters and query.

import { isDeepStrictEqual } from 'node:util';
import type { ExecutionContext } from '@nestjs/common';
import { asJson, dataForm, type Form } from '../../base/json/as-json.js';
import {
  isBytes,
  isNothing,
  isObject,
  setMember,
  type JsonObject,
} from '../../base/json/json-value.js';
import type { Parameter } from '../internals/pipe-hook.js';
import type { HttpRequest } from '../transports/http-request.js';
import { transportOf } from '../transports/transport-of.js';
import {
  Batch,
  isBlank,
  NO_PAYLOAD,
  NOT_JSON,
  PAYLOAD,
  unlessOpaque,
} from '../transports/transport.js';
import type { HandlerCall } from './outcomes.js';

/** Nest's numbers for `@Query()` and `@Param()`. */
const QUERY = 4;
const PARAM = 5;

/** Rules see the bytes in a message as they do before the pipes, and not by way of `toJSON`. */
function formOf(decode: (value: unknown) => unknown): Form {
  const form = (value: unknown) => (isBytes(value) ? value : dataForm(decode(value)));
  return Object.assign(form, { sharesBytes: true });
}
const PIPED_FORM = formOf((value) => value);

/** What one parameter got: all of the payload, the query or the route's parameters, or a member. */
interface Taken {
  readonly member: string | undefined;
  readonly value: unknown;
}

/** The handler's parameters, and the arguments that it is about to get for them. */
export class PipedValues {
  constructor(
    private readonly execution: ExecutionContext,
    private readonly parameters: readonly Parameter[],
    private readonly args: readonly unknown[],
  ) {}

  /** Takes and gives what `Transport.payload` does. Throws if a pipe gave something other than data. */
  payload(sent: unknown): unknown {
    const { execution } = this;
    const transport = transportOf(execution);
    const type = transport.payloadParameter ? transport.payloadParameter(execution) : PAYLOAD;
    const takers = this.parameters.filter((parameter) => parameter.type === type);
    if (takers.length === 0) return sent;

    if (sent instanceof Batch && sent.payloads.includes(NOT_JSON)) return sent;
    if (sent === NOT_JSON) {
      sent = transport.formFields?.(execution);
      if (!sent && !takers.every((taker) => this.parses(taker))) return NOT_JSON;
    }
    // A tombstone's record is no payload, but the defaults that a pipe makes of nothing are one.
    if (sent === NO_PAYLOAD && !takers.every((taker) => isBlank(this.before(taker) ?? undefined)))
      return sent;

    if (takers.some(({ index, data }) => !data && ArrayBuffer.isView(this.args[index])))
      throw new TypeError('bytes are not data');
    const taken = takers.map(({ index, data }) => ({
      member: memberOf(data),
      value: asJson(
        mustBeData(this.args[index]),
        transport.decode ? formOf(transport.decode) : PIPED_FORM,
      ),
    }));
    if (sent instanceof Batch) return new Batch(versionsOf(sent.payloads, taken).flat());
    const versions = versionsOf(sent === NO_PAYLOAD ? undefined : sent, taken);
    if (sent === NO_PAYLOAD && versions.every((version) => isBlank(version ?? undefined)))
      return sent;
    return versions.length === 1 ? versions[0] : new Batch(versions);
  }

  /** One, unless two parameters got different values for the same member. */
  requests(): HandlerCall['piped'][] {
    if (this.execution.getType() !== 'http') return [undefined];
    const request = this.execution.getArgByIndex<HttpRequest>(0);
    const queries = this.partOf(request, 'query', QUERY);
    const requests: HandlerCall['piped'][] = [];
    for (const params of this.partOf(request, 'params', PARAM))
      for (const query of queries) requests.push({ params, query });
    return requests;
  }

  /** Undefined stands for the part as it was sent, which Express 5 would parse again if we read it. */
  private partOf(request: HttpRequest, part: 'params' | 'query', type: number): unknown[] {
    const taken: Taken[] = [];
    for (const { index, data, type: own } of this.parameters)
      if (own === type) taken.push({ member: memberOf(data), value: mustBeData(this.args[index]) });
    if (taken.length === 0) return [undefined];
    return isAlone(taken) ? [taken[0]!.value ?? {}] : versionsOf(request[part], taken);
  }

  private before(parameter: Parameter): unknown {
    return parameter.extractValue(...this.execution.getArgs<unknown[]>());
  }

  /** Whether the parameter's pipes made an object or a list of text or bytes. */
  private parses(parameter: Parameter): boolean {
    const [before, after] = [this.before(parameter), this.args[parameter.index]];
    return (
      !parameter.data &&
      (typeof before === 'string' || ArrayBuffer.isView(before)) &&
      typeof unlessOpaque(after) === 'object' &&
      !isBlank(after)
    );
  }
}

function memberOf(data: unknown): string | undefined {
  return data ? String(data as string | number) : undefined;
}

function isAlone(taken: readonly Taken[]): boolean {
  return taken.length === 1 && taken[0]!.member === undefined;
}

/** Whether each takes a member of its own, as is usual, so that none can disagree. */
function areApart(taken: readonly Taken[]): boolean {
  return taken.every(
    ({ member }, i) =>
      member !== undefined && taken.findIndex((other) => other.member === member) === i,
  );
}

/** A copy would leave a function out, and rules take it for missing. This fails once it is copied. */
function mustBeData(value: unknown): unknown {
  if (typeof value !== 'function' && typeof value !== 'symbol') return value;
  return {
    toJSON() {
      throw new TypeError(`a ${typeof value} is not data`);
    },
  };
}

/**
 * What was sent, with what the parameters got in its place. There are several versions if they
 * disagree, since the handler may use any of them.
 */
function versionsOf(sent: unknown, taken: readonly Taken[]): unknown[] {
  if (isAlone(taken)) return [taken[0]!.value];
  if (isObject(sent) && areApart(taken)) {
    const version: JsonObject = {};
    for (const name of Object.keys(sent)) setMember(version, name, sent[name]);
    for (const { member, value } of taken) {
      if (value === undefined) delete version[member!];
      else setMember(version, member!, value);
    }
    return [version];
  }
  const wholes = taken
    .filter(({ member }) => member === undefined)
    .map(({ value }) => dataForm(value));
  const bases = wholes.length > 0 ? wholes : [sent];
  const merged: JsonObject = {};
  const piped = new Map<string, unknown[]>();
  const note = (name: string, value: unknown) => {
    const known = piped.get(name) ?? [];
    if (value !== undefined && !known.some((other) => isDeepStrictEqual(other, value)))
      piped.set(name, [...known, value]);
  };
  for (const base of bases.filter(isObject)) {
    for (const [name, value] of Object.entries(base)) {
      // A member that no pipe has changed gives way to one that a pipe has.
      if (base === sent || (isObject(sent) && isDeepStrictEqual(value, sent[name])))
        setMember(merged, name, value);
      else note(name, value);
    }
  }
  for (const { member, value } of taken) {
    if (member === undefined) continue;
    if (wholes.length === 0) delete merged[member];
    note(member, value);
  }

  const others = bases.filter((base) => !isObject(base));
  if (others.length === bases.length && piped.size === 0) return [...new Set(others)];
  const versions = others.filter((base) => !isNothing(base));
  let count = 1;
  for (const values of piped.values()) count = Math.max(count, values.length);
  for (let i = 0; i < count; i++) {
    const version = { ...merged };
    for (const [name, values] of piped)
      setMember(version, name, values[Math.min(i, values.length - 1)]);
    versions.push(version);
  }
  return versions;
}
