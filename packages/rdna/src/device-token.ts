import type { Client } from '@handfast/client';

/** Keeps the push token, which apps hand over at any time, and gives it to each session. */
export class DeviceToken {
  private token: string | undefined;
  private client: Client | undefined;
  private sent: string | undefined;
  private sending = Promise.resolve();

  /** An empty token stops pushes. */
  set(token: string): void {
    this.token = token;
    this.send();
  }

  follow(client: Client): void {
    this.client = client;
    client.subscribe(() => this.send());
  }

  private send(): void {
    const { client, token } = this;
    const session = client?.state.session;
    const pairing = `${session?.id} ${token}`;
    if (!session || token === undefined || pairing === this.sent) return;
    this.sent = pairing;
    this.sending = this.sending
      .then(() => client.devices.setPushAddress(token ? { type: 'token', token } : null))
      .catch(() => {
        // Tried again when the state next changes, as it does when the network is back or a hold ends.
        if (this.sent === pairing) this.sent = undefined;
      });
  }
}
