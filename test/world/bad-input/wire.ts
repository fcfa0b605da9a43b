import { connect } from 'node:net';

export const PATIENCE_MS = 10_000;

/** Writes a request byte for byte, since an HTTP client would refuse or repair most of these. */
export function sendBytes(address, { method, path, headers, body = '' }, patienceMs = PATIENCE_MS) {
  const { host, hostname, port } = new URL(address);
  const all = {
    host,
    connection: 'close',
    ...(body && { 'content-type': 'application/json', 'content-length': Buffer.byteLength(body) }),
    ...headers,
  };
  const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);
  const head = Buffer.from(`${method} ${path} HTTP/1.1\r\n${lines.join('')}\r\n`, 'latin1');

  return new Promise((resolve) => {
    let text = '';
    const socket = connect(port, hostname);
    const timer = setTimeout(() => finish('hang'), patienceMs);
    function finish(status = Number(/^HTTP\/1.1 (\d+)/.exec(text)?.[1]) || 'no reply') {
      clearTimeout(timer);
      socket.destroy();
      resolve({ status, code: /"code":"(\w+)"/.exec(text)?.[1] });
    }
    socket.on('error', () => {}).on('close', () => finish());
    socket.on('data', (bytes) => {
      text += bytes;
      if (text.startsWith('HTTP/1.1 101')) finish();
    });
    socket.write(Buffer.concat([head, Buffer.from(body)]));
  });
}
