import { isHandfastError } from '@handfast/protocol';
import { type Endpoints, firstEndpoint, networkName } from '../endpoints.ts';
import type { Platform } from '../platform.ts';
import { type Api, type ApiOptions, addressOf, type Call } from './api.ts';
import type { AccountServer } from './state.ts';

/** The way to one server. No token or password leaves except by here, for an address that has proved itself. */
export class Route {
  private readonly platform: Platform;
  private readonly api: Api;
  private readonly server: AccountServer;
  private readonly endpoints: Endpoints;
  private proven: { address: string; network: string | undefined } | undefined;
  /** The one last chosen. */
  endpoint: string;

  constructor(platform: Platform, api: Api, server: AccountServer, endpoints: Endpoints = {}) {
    this.platform = platform;
    this.api = api;
    this.server = server;
    this.endpoints = endpoints;
    this.endpoint = server.endpoint;
  }

  /** Makes the next request choose afresh. */
  forget(): void {
    this.proven = undefined;
  }

  /** The endpoint to use now. A new one also has to accept the token. */
  async reach(token: string | undefined): Promise<string> {
    const { api, platform, server, proven } = this;
    const key = server.identityKey;
    if (!key) return server.endpoint;

    const network = await networkName(platform);
    if (proven && proven.network === network) {
      // Without TLS, nothing shows that the address is still the same machine's, so it is asked each time.
      const holds =
        proven.address.startsWith('https:') ||
        (await api.greet(proven.address, key).then(
          () => true,
          () => false,
        ));
      if (holds) return `${proven.address}/api`;
    }

    this.forget();
    const address = await firstEndpoint(platform, this.endpoints, addressOf(server.endpoint), async (at) => {
      await api.greet(at, key);
      if (token) await api.send(`${at}/api`, 'GET /users/me', { token });
      return at;
    });
    this.proven = { address, network };
    this.endpoint = `${address}/api`;
    return this.endpoint;
  }

  /** Only a read is sent again: these routes have no request ids, so a write could count twice. */
  async send<Reply>(call: Call, options: ApiOptions = {}, again = call.startsWith('GET')): Promise<Reply> {
    const endpoint = await this.reach(options.token);
    try {
      return await this.api.send<Reply>(endpoint, call, options);
    } catch (error) {
      if (!isHandfastError(error, 'network', 'timeout', 'certificate', 'server_busy', 'bad_response'))
        throw error;
      this.forget();
      if (again) return this.send(call, options, false);
      throw error;
    }
  }
}
