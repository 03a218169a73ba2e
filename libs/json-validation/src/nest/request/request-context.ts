import { Injectable } from '@nestjs/common';
import { asJson, contextForm } from '../../base/json/as-json.js';
import { Engine } from '../../engine/validator/engine.js';
import { Activity, type Checked } from '../host/activity.js';

/** Makes what `$context` is for one request. */
@Injectable()
export class RequestContext {
  constructor(
    private readonly engine: Engine,
    private readonly activity: Activity,
  ) {}

  /** `given` is the host's own context. Throws if a part of it that rules read cannot be copied. */
  open(payload: unknown, given: unknown): Checked {
    const { engine } = this;
    if (given === undefined) return { evaluation: engine.open(payload), isWhole: true };
    const whole = this.activity.keepsPayloads ? wholeCopyOf(given) : undefined;
    const context = whole ? whole.context : engine.readContext(given);
    return { evaluation: engine.open(payload, context), isWhole: whole !== undefined };
  }
}

/** For the activity log, which must never fail a request over a part that no rule reads. */
function wholeCopyOf(context: unknown): { context: unknown } | undefined {
  try {
    return { context: asJson(context, contextForm) };
  } catch {
    return undefined;
  }
}
