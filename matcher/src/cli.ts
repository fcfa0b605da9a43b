import { type AddressInfo, isIPv6 } from 'node:net';
import { type Options, readOptions, UsageError, usage } from './options.ts';
import { closeOnSignal } from './shutdown.ts';

async function serve(options: Options): Promise<void> {
  // TensorFlow.js is slow to load, and a mistyped flag should not wait for it.
  const { createServer } = await import('./server.ts');
  const server = await createServer(options);
  closeOnSignal(server);
  await server.listen({ host: options.host, port: options.port });

  const { port } = server.server.address() as AddressInfo;
  const url = (host: string) => `http://${isIPv6(host) ? `[${host}]` : host}:${port}`;
  const everywhere = options.host === '0.0.0.0' || options.host === '::';
  console.log(`The Handfast reference face matcher is listening on ${url(options.host)}
Start the Handfast server with:

  HANDFAST_FACE_MATCHER_URL=${url(everywhere ? '127.0.0.1' : options.host)}

This matcher has no liveness check: a photograph of the right face passes.`);
}

try {
  const options = readOptions(process.argv.slice(2), process.env);
  if (options === 'help') console.log(usage);
  else await serve(options);
} catch (error) {
  if (error instanceof UsageError) console.error(`${error.message}\n\n${usage}`);
  else console.error(`The matcher could not start: ${error instanceof Error ? error.message : error}`);
  process.exitCode = error instanceof UsageError ? 2 : 1;
}
