export { PostgresRuleSetRepository } from './storage/postgres.repository.js';
