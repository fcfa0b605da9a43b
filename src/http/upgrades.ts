import { IncomingMessage } from 'node:http';
import { HandfastError } from '@handfast/protocol';
import type { FastifyInstance } from 'fastify';

/**
 * Declines an offer of any protocol but WebSocket, such as the `h2c` that Java's client adds to plain
 * HTTP, and so has the request served as usual. Node.js 20 has no `shouldUpgradeCallback` for this.
 */
export class WebSocketOnlyRequest extends IncomingMessage {
  declare private offered: boolean | null;

  get upgrade(): boolean {
    const toWebSocket = () => this.method === 'GET' && this.headers.upgrade?.toLowerCase() === 'websocket';
    return !!this.offered && (this.method === 'CONNECT' || toWebSocket());
  }

  set upgrade(offered: boolean | null) {
    this.offered = offered;
  }
}

/** The plugin would open a socket on any route, past its rate limit, and log the whole URL as it closed it. */
export function refuseStraySockets(app: FastifyInstance): void {
  const socketPaths = new Set<string | undefined>();
  app.addHook('onRoute', ({ websocket, url }) => {
    if (websocket) socketPaths.add(url);
  });
  app.addHook('onRequest', ({ ws, routeOptions }, _reply, done) => {
    done(ws && !socketPaths.has(routeOptions.url) ? new HandfastError('not_found') : undefined);
  });
}
