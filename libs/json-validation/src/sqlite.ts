export { SqliteRuleSetRepository } from './storage/sqlite.repository.js';
