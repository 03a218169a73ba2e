export { PostgresRuleSetRepository } from './storage/sql/postgres.repository.js';
