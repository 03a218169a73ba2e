export * from './core.js';
export { JsonValidationModule } from './nest/json-validation.module.js';
export type { JsonValidationAsyncOptions, JsonValidationOptions } from './nest/options/options.js';
export { JsonFact, type FactInput } from './nest/options/json-fact.decorator.js';
export { RuleSetService, type WriteOptions } from './nest/host/rule-set.service.js';
export { SkipJsonValidation } from './nest/request/skip-json-validation.decorator.js';
export { ValidateJsonContent } from './nest/request/validate-json-content.decorator.js';
export { InMemoryRuleSetRepository } from './storage/in-memory.repository.js';
export {
  RevisionConflictError,
  RuleSetRepository,
  type Revision,
  type RuleSetChange,
} from './storage/rule-set.repository.js';
