import { Body, Controller, Get, Injectable, Patch, Post } from '@nestjs/common';
import { JsonFact, ValidateJsonContent } from 'nestjs-json-validation';
import { startHost } from './host.js';

@Controller('orders')
@ValidateJsonContent()
class Orders {
  @Patch(':id')
  change(@Body() _body) {}

  @Post('bulk')
  @ValidateJsonContent({ at: '$[*]' })
  bulk() {}

  @Get()
  @ValidateJsonContent({ bodyless: 'check' })
  list() {}
}

/** A provider with one fact for each function. `loads` lists the calls by name. */
export function providerOf(facts, loads = []) {
  @Injectable()
  class Facts {}
  for (const [name, load] of Object.entries(facts)) {
    const value = (input) => loads.push(name) && load(input);
    Object.defineProperty(Facts.prototype, name, { value });
    JsonFact({ name })(Facts.prototype, name, { value });
  }
  return Facts;
}

export async function startWithFacts(facts, ruleSets, options = {}, host = {}) {
  const loads = [];
  const started = await startHost(
    {
      auth: 'none',
      ruleSets: [ruleSets].flat().map((one, i) => ({ name: `r${i}`, ...one })),
      ...options,
    },
    {
      controllers: [Orders],
      ...host,
      providers: [providerOf(facts, loads), ...(host.providers ?? [])],
    },
  );
  const change = (body, id = 7, headers?) => started.send('PATCH', `/orders/${id}`, body, headers);
  return {
    ...started,
    change,
    /** The status, and the facts that were loaded for it. */
    tried: async (body, id?) => [(await change(body, id)).status, ...loads.splice(0)],
    loads,
  };
}
