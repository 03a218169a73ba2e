// Hears of other instances' writes through LISTEN, on a connection that is tested and renewed.

import type { Client, QueryConfig } from 'pg';
import { CHANNEL, hangUp, ignore } from './postgres-connection.js';
import { briefly, TIMEOUTS } from './timeouts.js';

const RECONNECT_MS = 500;

export class Listener {
  private client: Client | undefined;
  private timer: NodeJS.Timeout | undefined;
  /** Connections lost or refused since one last worked. */
  private losses = 0;

  constructor(
    private readonly newClient: () => Client,
    private readonly onChange: () => void,
  ) {}

  async start(): Promise<void> {
    const client = (this.client = this.newClient());
    const lost = () => this.lose(client);
    client.on('error', lost).on('end', lost).on('notification', this.onChange);
    try {
      await client.connect();
      await this.listen(client);
      this.losses = 0;
      // Notices sent while nobody listened are gone.
      this.onChange();
    } catch {
      lost();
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

  private lose(client: Client): void {
    if (this.client !== client) return;
    this.client = undefined;
    client.end().catch(ignore);
    hangUp(client);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.start(), RECONNECT_MS).unref();
    // The instance then finds out at once, and not at its next poll, whether it is stale. A server
    // that is shutting down may still answer the first time.
    if (++this.losses <= 2) this.onChange();
  }
}
