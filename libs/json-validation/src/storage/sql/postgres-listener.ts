// Hears of other instances' writes through LISTEN, on a connection that is tested and renewed.

import type { Client, QueryConfig } from 'pg';
import { messageOf } from '../../base/issues/message-of.js';
import { member } from '../../base/json/json-value.js';
import type { StorageLog } from '../rule-set.repository.js';
import { briefly, TIMEOUTS } from '../timeouts.js';
import { CHANNEL, hangUp, ignore } from './postgres-connection.js';

/** The SQLSTATE with which a standby refuses LISTEN, until it is promoted. */
const READ_ONLY = '25006';
/** Fewer failures in a row are a restart or a blip, and not worth a line in the log. */
const LASTING = 5;

export class Listener {
  private client: Client | undefined;
  private timer: NodeJS.Timeout | undefined;
  /** Connections lost or refused since one last worked. */
  private losses = 0;
  private hasWarned = false;

  constructor(
    private readonly newClient: () => Client,
    private readonly onChange: () => void,
    private readonly log: StorageLog | undefined,
  ) {}

  async start(): Promise<void> {
    const client = (this.client = this.newClient());
    const lost = (cause?: unknown) => this.lose(client, cause);
    client.on('error', lost).on('end', lost).on('notification', this.onChange);
    try {
      await client.connect();
      await this.listen(client);
      this.losses = 0;
      if (this.hasWarned) this.log?.log('LISTEN works again');
      this.hasWarned = false;
      // Notices sent while nobody listened are gone.
      this.onChange();
    } catch (error) {
      lost(error);
    }
  }

  async close(): Promise<void> {
    const { client } = this;
    this.client = undefined;
    clearTimeout(this.timer);
    if (!client) return;
    await briefly(client.end());
    hangUp(client);
  }

  /** Repeats itself, since a connection that a firewall has dropped looks just like a quiet one. */
  private async listen(client: Client): Promise<void> {
    await client.query({
      text: `listen ${CHANNEL}`,
      query_timeout: TIMEOUTS.heartbeat,
    } as QueryConfig);
    if (this.client !== client) return;
    const again = () => void this.listen(client).catch(() => this.lose(client));
    this.timer = setTimeout(again, TIMEOUTS.heartbeat).unref();
  }

  private lose(client: Client, cause?: unknown): void {
    if (this.client !== client) return;
    this.client = undefined;
    client.end().catch(ignore);
    hangUp(client);
    clearTimeout(this.timer);
    const delay = Math.min(TIMEOUTS.firstRetry * 2 ** this.losses, TIMEOUTS.longestRetry);
    this.timer = setTimeout(() => void this.start(), delay).unref();
    // The instance then finds out at once, and not at its next poll, whether it is stale. A server
    // that is shutting down may still answer the first time.
    if (++this.losses <= 2) this.onChange();
    const isStandby = member(cause, 'code') === READ_ONLY;
    if (this.hasWarned || (!isStandby && this.losses < LASTING)) return;
    this.hasWarned = true;
    const reason = isStandby
      ? 'the database is a read replica; pass `listen: false` to stop trying'
      : messageOf(cause ?? 'the connection was closed');
    this.log?.warn(`LISTEN fails, so changes arrive only every pollIntervalMs: ${reason}`);
  }
}
