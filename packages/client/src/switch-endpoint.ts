import { HandfastError } from '@handfast/protocol';
import type { Context } from './context.ts';
import { type Endpoints, firstEndpoint } from './endpoints.ts';
import { sayHello } from './hello.ts';
import type { SessionKeeper } from './session-keeper.ts';

/** Returns the function that moves the client to another of the server's addresses. */
export function manageEndpoint(
  { platform, connection }: Context,
  keeper: SessionKeeper,
  home: string,
): (endpoints: Endpoints) => Promise<string> {
  let switches = 0;
  return async (endpoints) => {
    const mine = ++switches;
    const server = await firstEndpoint(platform, endpoints, home, async (url) => {
      const trial = connection.at(url);
      await sayHello(trial);
      if (keeper.current) await trial.call(keeper.current, '/session', { background: true });
      return trial.server;
    });
    if (mine !== switches) throw new HandfastError('cancelled');
    connection.server = server;
    // Also where the address stays, since the old socket may belong to a network that has gone.
    keeper.current?.listen();
    return server.url;
  };
}
