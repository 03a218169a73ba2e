import { Body, Controller, Post } from '@nestjs/common';
import { ValidateJsonContent } from 'nestjs-json-validation';

/**
 * A decorated controller whose handlers answer with their arguments. Each handler is a list of its
 * decorators, and of `[decorator, type]` for each parameter.
 */
export function controllerWith(handlers, { path = 'orders', options = {}, decorators = [] } = {}) {
  class Orders {}
  for (const [key, parts] of Object.entries(handlers)) {
    const parameters = parts.filter(Array.isArray);
    const descriptor = { value: (...given) => given.slice(0, parameters.length), writable: true };
    Object.defineProperty(Orders.prototype, key, descriptor);
    const types = parameters.map(([, type = Object]) => type);
    Reflect.defineMetadata('design:paramtypes', types, Orders.prototype, key);
    parameters.forEach(([decorate], index) => decorate(Orders.prototype, key, index));
    for (const decorate of parts)
      if (!Array.isArray(decorate)) decorate(Orders.prototype, key, descriptor);
  }
  for (const decorate of [Controller(path), ValidateJsonContent(options), ...decorators])
    decorate(Orders);
  return Orders;
}

export const posting = (type, path?) => [Post(path), [Body(), type]];

/** The warnings that a host gives for a draft. */
export async function warningsOf(host, ruleSet) {
  const { body } = await host.admin('POST', '/lint', { ruleSets: [{ name: 'draft', ...ruleSet }] });
  if (!body.warnings) throw new Error(JSON.stringify(body));
  return body.warnings;
}

export const codesOf = async (host, ruleSet) =>
  (await warningsOf(host, ruleSet)).map(({ code }) => code);
