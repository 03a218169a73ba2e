// A host with three routes that take an email address, for the specs of shared lists.
import { Body, Controller, Post } from '@nestjs/common';
import { ValidateJsonContent } from 'nestjs-json-validation';
import { z } from 'zod';
import { startHost } from '../support/host.js';

const schema = z.object({
  email: z.string(),
  customerId: z.string(),
  account: z.number(),
  total: z.number(),
});

@Controller()
class CustomersController {
  @Post('sign-ups')
  @ValidateJsonContent({ scopes: ['sign-ups'], schema })
  signUp(@Body() _body: unknown) {}

  @Post('orders')
  @ValidateJsonContent({ scopes: ['orders'], schema })
  order(@Body() _body: unknown) {}

  @Post('reviews')
  @ValidateJsonContent({ scopes: ['reviews'], schema })
  review(@Body() _body: unknown) {}
}

export const listPath = (name) => `/lists/${encodeURIComponent(name)}`;
export const pageAt = (path) => ({ path: `/jsonvalidation/ui#${path}` });

export async function startListHost(options = {}, headers = {}) {
  const host = await startHost(
    { activity: { payloads: true, sampleRate: 1 }, ...options },
    { controllers: [CustomersController] },
  );
  const admin = (method, path, body?) => host.admin(method, path, body, headers);
  return {
    ...host,
    admin,
    statusOf: async (body, route = '/orders') => (await host.send('POST', route, body)).status,
    putList: (name, type, entries) => admin('PUT', listPath(name), { name, type, entries }),
    entriesOf: async (name) => (await admin('GET', listPath(name))).body.entries,
  };
}
