import {
  HandfastError,
  type HelloClaims,
  type HelloReply,
  isHandfastError,
  JWS_TYPE,
} from '@handfast/protocol';
import type { Connection } from './connection.ts';

/** Has the server prove its identity key, for a fresh nonce and for the address that this app uses. */
export async function sayHello(connection: Connection): Promise<Omit<HelloReply, 'hello'> & HelloClaims> {
  const nonce = connection.randomId();
  const { hello, languages, pack } = await connection.open<HelloReply>('/hello', { nonce }).catch((error) => {
    if (isHandfastError(error, 'server_busy', 'rate_limited', 'internal_error')) {
      throw new HandfastError('network', { cause: error });
    }
    if (isHandfastError(error, 'network', 'timeout')) throw error;
    throw new HandfastError('bad_profile', { detail: `No Handfast server at ${connection.server.url}` });
  });

  const claims = await connection.trusted<HelloClaims>(hello, JWS_TYPE.hello);
  if (claims.nonce !== nonce) {
    throw new HandfastError('server_not_trusted', { detail: 'The greeting was made for another nonce' });
  }
  if (!claims.urls.includes(connection.server.url)) {
    throw new HandfastError('server_not_trusted', {
      detail: `The server's public URL is ${claims.urls[0]}, but the profile says ${connection.server.url}`,
    });
  }
  return { ...claims, languages, pack };
}
