import { Injectable } from '@nestjs/common';
import { JsonFact, type FactInput } from 'nestjs-json-validation';
import { z } from 'zod';
import { Order, StoreService, Tenant, type User } from './store.service.js';

/** What rules may ask of the store. Each is loaded only for a request whose rules need it. */
@Injectable()
export class ShopFacts {
  constructor(private readonly store: StoreService) {}

  @JsonFact({ name: 'order', description: 'The order as it is stored', schema: Order })
  order({ request }: FactInput): Order {
    return this.store.order(Number(request.params.id));
  }

  @JsonFact({
    name: 'emailTaken',
    description: "A user has the body's `email`",
    schema: z.boolean(),
  })
  emailTaken({ body }: FactInput): boolean {
    return this.store.hasEmail((body as { email?: unknown } | undefined)?.email);
  }

  @JsonFact({ name: 'tenant', description: "The caller's tenant", schema: Tenant })
  tenant({ request }: FactInput): Tenant | undefined {
    const user = request.user as User | undefined;
    return user && this.store.tenant(user.tenant);
  }
}
