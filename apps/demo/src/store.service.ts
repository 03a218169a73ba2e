import { ConflictException, Injectable, NotFoundException } from '@nestjs/common';
import { z } from 'zod';

export const Order = z.object({
  id: z.int(),
  owner: z.string().optional().describe("The id of the user who placed it. A guest's has none"),
  state: z.enum(['open', 'shipped']),
  address: z.string().optional(),
  note: z.string().optional(),
  deliverOn: z.string().optional(),
});
export type Order = z.infer<typeof Order>;

export const Tenant = z.object({
  plan: z.enum(['free', 'team']),
  users: z.int().describe('How many users it has'),
});
export type Tenant = z.infer<typeof Tenant>;

export interface User {
  id: string;
  email: string;
  role: 'admin' | 'member';
  tenant: string;
}

/** The shop's data. It lives in memory, so each start begins with these rows. */
@Injectable()
export class StoreService {
  private readonly plans = new Map<string, Tenant['plan']>([
    ['corner', 'free'],
    ['depot', 'team'],
  ]);
  private readonly users: User[] = [
    { id: 'ada', email: 'ada@corner.example', role: 'member', tenant: 'corner' },
    { id: 'ben', email: 'ben@corner.example', role: 'member', tenant: 'corner' },
    { id: 'eva', email: 'eva@depot.example', role: 'admin', tenant: 'depot' },
  ];
  private readonly orders = new Map<number, Order>([
    [1, { id: 1, owner: 'ada', state: 'open', address: '1 Mill Lane' }],
    [2, { id: 2, owner: 'ada', state: 'shipped', address: '1 Mill Lane' }],
  ]);
  private lastOrder = this.orders.size;

  order(id: number): Order {
    const order = this.orders.get(id);
    if (!order) throw new NotFoundException('There is no such order');
    return order;
  }

  newestOrders(limit: number): Order[] {
    return [...this.orders.values()].toReversed().slice(0, limit);
  }

  addOrder(owner: string | undefined): Order {
    const order: Order = { id: ++this.lastOrder, owner, state: 'open' };
    this.orders.set(order.id, order);
    return order;
  }

  changeOrder(id: number, change: Partial<Order>): Order {
    const given = Object.entries(change).filter(([, value]) => value !== undefined);
    return Object.assign(this.order(id), Object.fromEntries(given));
  }

  removeOrder(id: number): void {
    this.orders.delete(this.order(id).id);
  }

  user(id: unknown): User | undefined {
    return this.users.find((user) => user.id === id);
  }

  hasEmail(email: unknown): boolean {
    return this.users.some((user) => user.email === email);
  }

  addUser(email: string, tenant: string): User {
    // As a unique index would, since two requests can pass the rule at the same moment.
    if (this.hasEmail(email)) throw new ConflictException();
    const user: User = { id: `user${this.users.length + 1}`, email, role: 'member', tenant };
    this.users.push(user);
    return user;
  }

  tenant(id: string): Tenant {
    const users = this.users.filter(({ tenant }) => tenant === id).length;
    return { plan: this.plans.get(id) ?? 'free', users };
  }
}
