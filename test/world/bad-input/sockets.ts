import WebSocket from 'ws';
import { nested, spoil, TEXTS, toJson } from './values.ts';
import { PATIENCE_MS } from './wire.ts';

const OVERSIZED = 'a'.repeat(4097);

/** Says the messages, and resolves with the code that the server closes the socket with. */
function converse(url, headers, messages) {
  return new Promise((resolve) => {
    const socket = new WebSocket(url, { headers });
    const timer = setTimeout(() => {
      resolve('hang');
      socket.terminate();
    }, PATIENCE_MS / 2);
    let opened = false;
    socket.on('open', () => {
      opened = true;
      for (const message of messages) socket.send(message, { binary: false });
    });
    socket.on('error', () => {});
    socket.on('close', (code) => {
      clearTimeout(timer);
      resolve(opened ? code : 'never opened');
    });
  });
}

/** A stranger's socket is closed for its first message. A signed-in one's messages are ignored until one is too large. */
export async function trySockets(world, callers, random, count) {
  const outcomes = [];
  for (const path of ['/device/v1/live', '/api/socket.io/?EIO=4&transport=websocket']) {
    for (let turn = 0; turn < count; turn++) {
      const { device, bearer } = callers.tokens();
      const bad = () =>
        random.pick([
          () => random.pick(TEXTS),
          () => random.bytes(30),
          () => nested(random),
          () => toJson(spoil(random, { token: device, proof: 'e30.e30.AA' })),
        ])();
      const signedIn = random.chance(40);
      const messages = signedIn ? [bad(), bad(), OVERSIZED] : [bad()];
      const headers = signedIn ? { authorization: `Bearer ${bearer}` } : {};
      const code = await converse(world.address.replace('http', 'ws') + path, headers, messages);
      outcomes.push({ path, code, sent: String(messages[0]).slice(0, 200) });
    }
  }
  return outcomes;
}
