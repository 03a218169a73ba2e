import type { Route } from '../route.js';
import { activityRoutes } from './activity.routes.js';
import { consoleRoutes } from './console.routes.js';
import { diagnosticRoutes } from './diagnostics.routes.js';
import { lintRoutes } from './lint.routes.js';
import { listRoutes } from './lists.routes.js';
import { ruleSetRoutes } from './rule-sets.routes.js';
import { schemaRoutes } from './schema.routes.js';
import { teamRoutes } from './team.routes.js';

const GROUPS = [
  ruleSetRoutes,
  listRoutes,
  teamRoutes,
  diagnosticRoutes,
  lintRoutes,
  activityRoutes,
  schemaRoutes,
  consoleRoutes,
] as const;

/** Every admin route, with its name. No two may share one. */
export const ROUTES = GROUPS.flatMap((group) => Object.entries<Route>(group));

type RoutesIn<Group> = Group extends unknown ? Group[keyof Group] : never;
type ForClients<Declared> =
  Declared extends Route<string, infer Query, infer Fields, infer Answer>
    ? { query: Partial<Query>; fields: Fields; answer: Answer }
    : never;

/** What the console and the command line send and get, as in `AdminApi['GET /status']['answer']`. */
export type AdminApi = {
  [Declared in RoutesIn<(typeof GROUPS)[number]> as Declared['id']]: ForClients<Declared>;
};
