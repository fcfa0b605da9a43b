import type { FastifyInstance } from 'fastify';
import { limits } from './limits.ts';

/** On SIGINT or SIGTERM, answers the requests in hand and then lets the process end. */
export function closeOnSignal(server: FastifyInstance): void {
  let closing = false;

  // A connection kept alive after its last answer would hold the process open.
  server.addHook('onSend', async (_request, reply) => {
    if (closing) reply.header('connection', 'close');
  });

  async function close(): Promise<void> {
    // Under npm, one Ctrl-C can arrive twice.
    if (closing) return;
    closing = true;
    setTimeout(() => server.server.closeAllConnections(), limits.shutdownMs).unref();
    await server.close();
  }
  process.on('SIGINT', close).on('SIGTERM', close);
}
