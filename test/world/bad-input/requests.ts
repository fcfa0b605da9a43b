import { fitting, KEYS, nested, spoil, TEXTS, toJson } from './values.ts';

const ESCAPES = [
  '%',
  '%zz',
  '%00',
  '%ff',
  '%c0%af',
  '%ed%a0%80',
  '%2f',
  '%2e%2e',
  '%25',
  '\u00ff',
  '#',
  ';',
  '?',
];
const HEADERS = [
  ...['accept-language', 'user-agent', 'x-forwarded-for', 'x-forwarded-host', 'host', 'origin', 'cookie'],
  ...['content-type', 'content-encoding', 'transfer-encoding', 'accept-encoding', 'range', 'if-none-match'],
  ...['expect', 'upgrade', 'authorization', 'dpop', 'idempotency-key', 'handfast-step-up', '__proto__'],
  ...['x-immich-user-token', 'devicemodel', 'devicetype'],
];

const encode = (text) => encodeURIComponent(String(text).toWellFormed());
const inUrl = (random) => (random.chance(25) ? random.pick(ESCAPES) : encode(random.pick(TEXTS)));

/** Each spoils one part of a good request. With `refused`, only a 4xx will do. */
const ANYWHERE = {
  header({ random, request }) {
    const value = Buffer.from(random.pick(TEXTS).slice(0, 8000)).toString('latin1');
    request.headers[random.pick(HEADERS)] = value;
  },
  'oversized header'({ request }) {
    request.headers.cookie = 'a'.repeat(20_000);
    request.refused = true;
  },
  upgrade({ random, request }) {
    Object.assign(request.headers, {
      connection: 'upgrade, close',
      upgrade: random.pick(['websocket', 'h2c']),
      'sec-websocket-version': random.pick(['13', '0']),
      'sec-websocket-key': random.pick([random.bytes(16).toString('base64'), '!']),
    });
  },
  query({ random, request, route }) {
    const name = random.pick(route.query.length > 0 && random.chance(85) ? route.query : [...KEYS, 'state']);
    const key = encode(name.name ?? name) + (random.chance(10) ? '[a]'.repeat(random.pick([1, 500])) : '');
    request.query = request.query.filter(([other]) => other !== key || random.chance(15));
    request.query.push([key, inUrl(random)]);
  },
};

const IN_PATH = {
  path({ random, request }) {
    request.id = inUrl(random);
  },
};

const IN_BODY = {
  'malformed body'({ random, request }) {
    const good = request.body ?? '{"a":"b"}';
    request.body = random.pick([
      good.slice(0, 1 + random.below(good.length - 1)),
      `${good}}`,
      Buffer.concat([Buffer.of(0xff), random.bytes(40)]),
      Buffer.from(good, 'utf16le'),
      '{"__proto__":{"admin":true}}',
    ]);
    request.refused = true;
  },
  'nested body'({ random, request }) {
    Object.assign(request, { body: nested(random), refused: true });
  },
  'oversized body'({ request, route }) {
    request.body = toJson({ a: 'a'.repeat(128 * 1024) });
    // The refusal has to come before the rest of the body does.
    if (route.path.endsWith('/import')) request.headers['content-length'] = 32 * 1024 * 1024 + 1;
    request.refused = true;
  },
};

const IN_FIELDS = {
  field({ random, request, json }) {
    request.body = toJson(spoil(random, json));
  },
};

const IN_PROOF = {
  proof({ random, request }) {
    request.spoilProof = (part) => JSON.parse(toJson(spoil(random, part)));
  },
};

/** The ways to spoil a route's requests. Those that reach furthest into a handler are listed several times. */
export function faultsFor(route) {
  const times = (count, faults) => Array(count).fill(Object.entries(faults)).flat();
  return [
    ['none', () => {}],
    ...times(1, ANYWHERE),
    ...times(2, { header: ANYWHERE.header }),
    ...times(route.query.length > 0 ? 10 : 0, { query: ANYWHERE.query }),
    ...times(route.path.includes('{id}') ? 3 : 0, IN_PATH),
    ...times(route.method === 'GET' ? 0 : 1, IN_BODY),
    ...times(route.body ? Math.min(12, 3 * Object.keys(route.body.properties ?? {}).length) : 0, IN_FIELDS),
    ...times(route.schemes.includes('proof') ? 1 : 0, IN_PROOF),
  ];
}

export function badRequest(random, route, fault, { id, known }) {
  const json = route.body && fitting(random, route.body, known);
  const request = {
    method: route.method,
    id,
    query: route.query
      .filter(({ required }) => required || random.chance(30))
      .map(({ name, schema }) => [name, encode(fitting(random, schema, known, name))]),
    headers: Object.create(null),
    body: json && toJson(json),
  };
  fault({ random, request, route, json });
  const query = request.query.map((pair) => pair.join('=')).join('&');
  request.path = route.path.replace('{id}', () => request.id) + (query && `?${query}`);
  return request;
}
