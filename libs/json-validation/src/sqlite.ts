export { SqliteRuleSetRepository } from './storage/sql/sqlite.repository.js';
