import { seeded } from '../seeded.ts';
import { openCallers } from './callers.ts';
import { badRequest, faultsFor } from './requests.ts';
import { trySockets } from './sockets.ts';
import { sendBytes } from './wire.ts';

export { SETTINGS } from './callers.ts';

const TURNED_AWAY = /^(invalid_proof|invalid_api_key|missing_scope|rate_limited|session_\w+|device_removed)$/;
/** Not signed in; not UTF-8; too large; and dropped before either of those two could be read. */
const CLOSE_CODES = [4401, 1007, 1009, 1006];
const REQUESTS_PER_SUBJECT = 12;

async function routesOf(world) {
  const { paths } = await (await fetch(`${world.address}/openapi.json`)).json();
  return Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([verb, { parameters = [], requestBody, security = [] }]) => ({
      name: `${verb.toUpperCase()} ${path}`,
      method: verb.toUpperCase(),
      path,
      query: parameters.filter((parameter) => parameter.in === 'query'),
      body: requestBody?.content['application/json'].schema,
      schemes: security.flatMap(Object.keys),
    })),
  );
}

/**
 * Sends bad requests to every route in the server's own description, and bad messages to its sockets.
 * `rounds` is how often each fault is tried on each route; a fraction tries that share of them.
 */
export async function throwBadInput(world, { seed, rounds, sockets }) {
  const callers = await openCallers(world);
  const routes = await routesOf(world);
  const counts = { routes: routes.length, requests: 0, refused: 0, accepted: 0, sockets: 0 };
  const failures = [];

  for (const route of routes) {
    const random = seeded(`${seed} ${route.name}`);
    const plan = Array(Math.ceil(rounds))
      .fill(faultsFor(route))
      .flat()
      .filter((_, index) => index === 0 || random.chance(100 * rounds));
    // A write may use its subject up.
    let [subject, uses] = [{}, 0];
    for (const [index, [kind, fault]] of plan.entries()) {
      if (uses === 0) subject = await callers.subjectOf(random, route);
      const request = badRequest(random, route, fault, subject);
      request.headers = { ...(await callers.credentials(route, request)), ...request.headers };
      const { status, code } = await sendBytes(world.address, request);

      counts.requests++;
      counts[status < 400 ? 'accepted' : 'refused']++;
      const fine = status < 500 && (status >= 400 || !request.refused);
      // An unspoilt request shows that the credentials get the others as far as the handler.
      if (!fine || (index === 0 && TURNED_AWAY.test(code))) {
        const { path, headers, body } = request;
        const sent = JSON.stringify([path, { ...headers, dpop: undefined }, body?.toString()]);
        failures.push(
          `${route.name}, ${kind}: ${status} ${code} for ${sent.replace(/(.{1,3})\1{20,}/g, '$1…').slice(0, 700)}`,
        );
      }
      const mayHaveLoggedOff = status < 300 && /end|logout|remove|flows\/|password|DELETE/.test(route.name);
      if (mayHaveLoggedOff || status === 401) await callers.renew();
      uses = status < 300 && route.method !== 'GET' ? 0 : (uses + 1) % REQUESTS_PER_SUBJECT;
    }
  }

  for (const { path, code, sent } of await trySockets(world, callers, seeded(seed), sockets)) {
    counts.sockets++;
    if (!CLOSE_CODES.includes(code)) failures.push(`${path}: ${code} for ${sent}`);
  }
  return { counts, failures };
}
