// Names for what the admin API answers. The types follow from the declarations of its routes.
import type { RuleSet } from 'nestjs-json-validation';
import type { AdminApi } from 'nestjs-json-validation/nest/admin/routes/all.routes';

export type { AdminApi };
export type Answer<Id extends keyof AdminApi> = AdminApi[Id]['answer'];

export type Mode = NonNullable<RuleSet['mode']>;
export type HistoryEntry = Answer<'GET /rule-sets/:name/revisions'>[number];
export type Handler = Answer<'GET /handlers'>[number];
export type Me = Answer<'GET /me'>;
export type LoggedChange = Answer<'GET /changes'>[number];
export type Fixed = Answer<'GET /fixed'>[number];
export type Fact = Answer<'GET /facts'>[number];
export type ActivityEvent = Answer<'GET /activity'>[number];
export type ListSummary = Answer<'GET /lists'>[number];
type AnyRevision = Answer<'GET /lists/:name/revisions'>[number];
/** A damaged one has no more than its number, time and author. */
export type ListRevision = Pick<AnyRevision, 'revision' | 'at' | 'author' | 'change'> &
  Partial<Exclude<AnyRevision, { damaged: true }> & { damaged: true }>;
export type Impact = Answer<'POST /impact'>;
export type Status = Answer<'GET /status'> & { activity: object | false };

export interface Stored {
  ruleSet: RuleSet;
  revision: number;
}
