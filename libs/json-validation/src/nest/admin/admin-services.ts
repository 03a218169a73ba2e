import { Inject, Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { Engine } from '../../engine/validator/engine.js';
import { ListWriter } from '../../storage/list-writer.js';
import { Replica } from '../../storage/replica.js';
import { RuleSetWriter } from '../../storage/rule-set-writer.js';
import { Handlers } from '../handlers/handlers.js';
import { Activity } from '../host/activity.js';
import { HostedValidator } from '../host/hosted-validator.js';
import { Lifecycle } from '../host/lifecycle.js';
import { Linter } from '../host/linter.js';
import { Telemetry } from '../host/telemetry.js';
import { SETTINGS, type Settings } from '../options/settings.js';

/** The providers that the admin routes work with. */
@Injectable()
export class AdminServices {
  constructor(
    @Inject(SETTINGS) readonly settings: Settings,
    readonly host: HttpAdapterHost,
    readonly engine: Engine,
    readonly validator: HostedValidator,
    readonly replica: Replica,
    readonly writer: RuleSetWriter,
    readonly listWriter: ListWriter,
    readonly handlers: Handlers,
    readonly activity: Activity,
    readonly lifecycle: Lifecycle,
    readonly linter: Linter,
    readonly telemetry: Telemetry,
  ) {}
}
