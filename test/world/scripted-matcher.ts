import { json } from 'node:stream/consumers';
import { serveOnLoopback } from './receiver.ts';

let takes = 0;

/**
 * A PNG's header and then a label for the scripted matcher, in base64. `who` is a name, or one of the
 * contract's refusals. Each is a new frame, unless `take` is repeated.
 */
export function picture(who, { take = ++takes, metadata = '', width = 640, height = 480 } = {}) {
  const header = Buffer.from('89504e470d0a1a0a0000000d494844520000000000000000', 'hex');
  header.writeUInt32BE(width, 16);
  header.writeUInt32BE(height, 20);
  return Buffer.concat([header, Buffer.from(`${who}|${take}|${metadata}`)]).toString('base64');
}

/**
 * Restarts the world with a matcher that goes by those labels, for what a real one cannot be made to do
 * on cue. `npm run test:face` uses the real one. Set `instead` to answer in its place, or `adds` to say more.
 */
export async function addScriptedMatcher(world, face = {}) {
  function answer(path, { image, template }) {
    const [who, take] = Buffer.from(image, 'base64').subarray(24).toString().split('|');
    if (who.includes('_')) return [422, { error: who }];
    const verdict =
      path === '/templates' ? { template: `face of ${who}` } : { match: template === `face of ${who}` };
    return [200, { ...verdict, frame: `${who} ${take}`, ...matcher.adds }];
  }
  const matcher = {
    calls: [],
    ...(await serveOnLoopback(async (request, response) => {
      if (request.method === 'GET') return response.end('{}');
      const call = { path: request.url, headers: request.headers, body: await json(request) };
      matcher.calls.push(call);
      const [status, body] = (await matcher.instead?.(response)) ?? answer(call.path, call.body);
      response.writeHead(status).end(JSON.stringify(body));
    })),
  };
  world.defer(matcher.stop);
  await world.restart({ face: { matcherUrl: matcher.url, ...face } });
  return matcher;
}
