import { join } from 'node:path';
import Database from 'libsql';
import { InMemoryRuleSetRepository, RuleSetRepository } from 'nestjs-json-validation';
import { PostgresRuleSetRepository } from 'nestjs-json-validation/postgres';
import { SqliteRuleSetRepository } from 'nestjs-json-validation/sqlite';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { TIMEOUTS } from '../../libs/json-validation/src/storage/timeouts.js';
import { folderWith } from './files.js';
import { startPostgres } from './postgres.mjs';
import { requiring } from './rules.js';

export let postgres;

/** Starts a PostgreSQL server for the tests of the calling file. */
export function usePostgres(options?) {
  beforeAll(async () => {
    postgres = await startPostgres(options);
  });
  afterAll(() => postgres?.remove());
}

export const eventually = (read) => expect.poll(read, { timeout: 20_000 });
export const NEVER = 2 ** 31 - 1;

/** Each makes an empty store, and gives a way to reach it any number of times. */
export const STORES = {
  async memory() {
    const repository = new InMemoryRuleSetRepository();
    return { connect: () => repository };
  },
  async sqlite() {
    const file = join(folderWith(), 'new/rules.db');
    const execute = (text) => {
      const database = new Database(file);
      database.exec(text);
      database.close();
    };
    return { file, connect: () => new SqliteRuleSetRepository({ file }), execute };
  },
  async postgres() {
    const connectionString = await postgres.newDatabase();
    const execute = (text) => postgres.query(connectionString, text);
    return {
      connectionString,
      connect: () => new PostgresRuleSetRepository({ connectionString }),
      execute,
    };
  },
};

/** Hides all but the three methods that a host's own repository must have. */
export function plain(inner) {
  return new (class extends RuleSetRepository {
    commit = (changes, author) => inner.commit(changes, author);
    changesSince = (revision) => inner.changesSince(revision);
    history = (name) => inner.history(name);
  })();
}

const USUAL_TIMEOUTS = { ...TIMEOUTS };

/** Shortens storage's timeouts until the test ends. */
export function withTimeouts(timeouts) {
  Object.assign(TIMEOUTS, timeouts);
  onTestFinished(() => void Object.assign(TIMEOUTS, USUAL_TIMEOUTS));
}

/** What a host has logged, apart from the boot's notice about the admin API. */
export const errorsOf = (host) => host.logs.filter((line) => !line.includes('protected mode'));
export const statusOf = async (host) => (await host.admin('GET', '/status')).body;

export async function opened(repository) {
  await repository.open(() => {});
  onTestFinished(() => repository.close?.());
  return repository;
}

export const change = (name, more = {}) => ({ name, ruleSet: requiring(name), ...more });
export const summary = (revisions) =>
  revisions.map(({ name, revision, ruleSet }) => `${revision} ${name}${ruleSet ? '' : ' deleted'}`);
