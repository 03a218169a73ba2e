import { HttpException, Injectable, type Type } from '@nestjs/common';
import { isObservable, lastValueFrom } from 'rxjs';
import { REQUEST } from '../../base/runtime/provided.js';
import { FactResponse } from '../../engine/evaluation/document-facts.js';
import { Engine } from '../../engine/validator/engine.js';
import { factsDeclaredBy, type FactInput } from '../options/json-fact.decorator.js';

type Method = (input: FactInput) => unknown;

/** The host's `@JsonFact` methods. */
@Injectable()
export class Facts {
  private readonly methods = new Map<string, { owner: string; call: Method }>();

  constructor(private readonly engine: Engine) {}

  /** Takes each instance with the class that has its decorators. Call it before any rule set is loaded. */
  register(providers: ReadonlyMap<object, Type>): void {
    for (const [instance, type] of providers) {
      for (const { name, description, schema, key } of factsDeclaredBy(type.prototype)) {
        const owner = `${type.name}.${String(key)}`;
        const first = this.methods.get(name)?.owner;
        if (name === REQUEST)
          throw new Error(
            `The fact of ${owner} cannot be called \`request\`, which is the name of the request itself`,
          );
        if (first)
          throw new Error(`Duplicate fact \`${name}\`: both ${first} and ${owner} have it`);
        // Looked up on each call, so that a test can replace the method.
        const call: Method = (input) => (instance as Record<typeof key, Method>)[key]!(input);
        this.methods.set(name, { owner, call });
        this.engine.registry.facts.set(name, { description, schema });
      }
    }
  }

  async load(name: string, input: FactInput): Promise<unknown> {
    try {
      const result = await this.methods.get(name)!.call(input);
      return isObservable(result) ? await lastValueFrom(result) : result;
    } catch (error) {
      throw error instanceof HttpException
        ? new FactResponse(name, error.getStatus(), error)
        : error;
    }
  }
}
