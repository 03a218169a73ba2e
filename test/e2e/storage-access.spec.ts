import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sql } from 'kysely';
import { PostgresRuleSetRepository } from 'nestjs-json-validation/postgres';
import { describe, expect, it } from 'vitest';
import { ROOT } from '../support/files.js';
import { startHost } from '../support/host.js';
import { requiring } from '../support/rules.js';
import { eventually, opened, statusOf, STORES, usePostgres } from '../support/stores.js';

usePostgres();

const hostOn = (options) => startHost({ repository: new PostgresRuleSetRepository(options) });
const namesOn = async (host) => (await host.admin('GET', '')).body.map(({ name }) => name);
async function refusalOf(host, ruleSet = requiring('new')) {
  const { status, body } = await host.admin('POST', '', ruleSet);
  return `${status} ${body.message}`;
}

describe('`schema`', () => {
  it('keeps applications on one database apart, whatever the search path', async () => {
    const { connectionString, execute } = await STORES.postgres();
    const schemas = [undefined, 'own', `Odd."; drop 'it' $1`];
    const hosts = [];
    for (const [i, schema] of schemas.entries()) {
      hosts.push(await hostOn({ connectionString, schema }));
      await hosts[i].admin('PUT', '?prune=true', [requiring(`n${i}`)]);
      await hosts[i].admin('POST', `/rule-sets/n${i}/rollback`, { revision: 1 });
    }
    for (const [i, host] of hosts.entries()) {
      expect(await namesOn(host)).toEqual([`n${i}`]);
      expect((await host.admin('GET', `/rule-sets/n${i}/revisions`)).body).toHaveLength(2);
      expect(await namesOn(await hostOn({ connectionString, schema: schemas[i] }))).toEqual([
        `n${i}`,
      ]);
    }
    const viaPath = `${connectionString}?options=-c%20search_path%3Down`;
    expect(await namesOn(await hostOn({ connectionString: viaPath }))).toEqual(['n1']);

    await execute('drop schema own cascade');
    expect(await refusalOf(hosts[1])).toMatch(/^503 .*a table does not exist/);
    expect(await namesOn(hosts[1])).toEqual(['n1']);
  });

  it.each([
    { schema: '' },
    { schema: 'é'.repeat(32) },
    { schema: 'a\0' },
    { schema: 1 },
    { listen: 'no' },
  ])('and `listen` are checked: %j', (options) => {
    expect(
      () =>
        new PostgresRuleSetRepository({ connectionString: 'postgres://127.0.0.1/x', ...options }),
    ).toThrow(`option \`${Object.keys(options)[0]}\` must be`);
  });
});

it('the documented tables and grants are enough, and each grant is needed', async () => {
  const { connectionString, execute } = await STORES.postgres();
  const page = readFileSync(join(ROOT, 'docs/operations.md'), 'utf8');
  const [tables, grants] = [...page.matchAll(/```sql\n([^]*?)```/g)].map(([, text]) => text);
  await execute(`create role shop login; ${tables} ${grants}`);
  const host = await hostOn({
    connectionString: connectionString.replace('postgres@', 'shop@'),
    schema: 'rules',
  });
  expect((await host.admin('POST', '', requiring('a'))).status).toBe(200);

  await opened(new PostgresRuleSetRepository({ connectionString, schema: 'made' }));
  const shapeOf = async (schema) =>
    (
      await execute(`select concat_ws(' ', table_name, column_name, data_type, is_nullable) as part
          from information_schema.columns where table_schema = '${schema}'
        union select replace(indexdef, '${schema}.', '') from pg_indexes where schemaname = '${schema}' order by 1`)
    ).rows;
  expect(await shapeOf('rules')).toEqual(await shapeOf('made'));

  for (const grant of [
    'insert on rules.json_validation_revisions',
    'update on rules.json_validation_state',
    'select on rules.json_validation_revisions',
    'select on rules.json_validation_state',
    'usage on schema rules',
  ]) {
    await execute(`revoke ${grant} from shop`);
    expect(await refusalOf(host)).toMatch(/^503 .*permission denied/);
    await execute(grants);
  }
  expect(host.logs.join()).toContain('permission denied for table json_validation_state');
  await eventually(async () => (await statusOf(host)).stale).toBe(false);
});

describe('a write names the cause', () => {
  it('on a read-only PostgreSQL, which can still be followed', async () => {
    const { connectionString } = await STORES.postgres();
    await (await hostOn({ connectionString })).admin('POST', '', requiring('a'));
    const host = await hostOn({
      connectionString: `${connectionString}?options=-c%20default_transaction_read_only%3Don`,
    });
    expect(await refusalOf(host)).toMatch(/^503 .*the database is read-only/);
    expect([await host.statusOf({}), (await statusOf(host)).stale]).toEqual([403, false]);
  });

  it('when PostgreSQL reports a full disk', async () => {
    const { connectionString, execute } = await STORES.postgres();
    const host = await hostOn({ connectionString });
    await execute(`create function no_room() returns trigger language plpgsql as 'begin raise disk_full; end';
      create trigger no_room before insert on json_validation_revisions execute function no_room()`);
    expect(await refusalOf(host)).toMatch(/^503 .*disk is full/);
  });

  it.each([
    ['max_page_count = 1', /^503 .*disk is full/],
    ['query_only = on', /^503 .*the database is read-only/],
  ])('on SQLite with %s', async (pragma, refusal) => {
    const repository = (await STORES.sqlite()).connect();
    const host = await startHost({ repository });
    await sql.raw(`pragma ${pragma}`).execute((await repository.store.open()).db);
    expect(await refusalOf(host, requiring('a', 'a', { description: 'x'.repeat(9000) }))).toMatch(
      refusal,
    );
    expect(await namesOn(host)).toEqual([]);
  });
});
