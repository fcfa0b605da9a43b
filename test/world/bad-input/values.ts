// No value here may be a usable URL: the server would call it as a webhook.
export const TEXTS = [
  ...['', ' ', '\n', '\r\nBcc: tester@example.com', '\t\u0007\u001b[2J', '\u007f\u0085', 'a\0b', '\ud800'],
  ...[
    '\u202eabc',
    '\u200b',
    '\ufeff',
    '\uffff',
    '\u{10ffff}',
    '👩‍👩‍👧‍👧',
    'İıẞǅ',
    '١٢٣٤٥٦٧٨',
    '\u2028',
    '\u3000',
  ],
  ...[`e${'\u0301'.repeat(200)}`, '\ufdfa'.repeat(60), '\ufdfa'.repeat(250), '𝕏'.repeat(127)],
  ...['__proto__', 'constructor', 'prototype', 'toString', 'hasOwnProperty', 'null', 'undefined', 'NaN'],
  ...[
    "' or 1=1 --",
    '%',
    '_',
    '\\',
    '"',
    '{0}',
    '{a, plural,',
    "'{",
    '<b>',
    '$&',
    '%s%n',
    '=1+1',
    '../..',
    '*',
  ],
  ...['-1', '1e999', '0x10', '1.5', '9007199254740993', '2147483648', '-9007199254740991', '9'.repeat(400)],
  ...['0000-00-00', '0000-01-01', '2025-02-30', '9999-12-31T23:59:59.999-23:59', '+275760-09-13T00:00:00Z'],
  ...['2016-12-31T23:59:60Z', 'en-', 'x-a', 'i-klingon', 'en-u-nu-arab-u-ca', 'en;q=x,,', 'und', 'root'],
  ...['http://', 'http://[', '//', 'a:b', '@', 'a@b@c', '..', 'e30.e30.', 'bnVsbA.bnVsbA.AA', 'AA', '===='],
  ...[40, 254, 255, 1000, 1024, 4096, 60_000].map((length) => 'a'.repeat(length)),
  ...[' ', 'a.', 'a-', '(', '1 ', '='].map((unit) => `a${unit.repeat(30_000)}!`),
];

/** Stands for JSON text that `JSON.stringify` cannot write. */
const literal = (text) => `<literal>${text}</literal>`;

export const NUMBERS = [
  ...[
    0,
    -1,
    0.5,
    1e-320,
    2 ** 31,
    -(2 ** 31) - 1,
    2 ** 32,
    2 ** 53 - 1,
    1 - 2 ** 53,
    2 ** 63,
    8.64e15 + 1,
    1e308,
  ],
  ...['1e999', '-1e999', '-0', '9'.repeat(400)].map(literal),
];

export const OTHERS = [null, true, [], {}, [[]], [null], { length: 1e9 }, { toString: 1, valueOf: 1 }];
export const KEYS = [
  '__proto__',
  'constructor',
  'prototype',
  'toString',
  '',
  'a\0',
  '\ud800',
  'en',
  'k'.repeat(5000),
];

export const toJson = (value) => JSON.stringify(value).replace(/"<literal>(.*?)<\/literal>"/g, '$1');

export const nested = (random) => {
  const [open, close] = random.pick([
    ['[', ']'],
    ['{"a":', '}'],
  ]);
  const depth = random.pick([9, 100, 20_000]);
  return `{"a":${open.repeat(depth)}1${close.repeat(depth)}}`;
};

/** A value that fits a JSON Schema. `known` has real values, by the name of the field. */
export function fitting(random, schema, known, name) {
  const options = schema.oneOf ?? schema.anyOf;
  if (options) return fitting(random, random.pick(options), known, name);
  if ('const' in schema) return schema.const;
  if (schema.enum) return random.pick(schema.enum);
  switch ([schema.type].flat()[0]) {
    case 'object': {
      const { properties, required = [], additionalProperties } = schema;
      if (!properties)
        return additionalProperties ? { de: fitting(random, additionalProperties, known) } : {};
      const given = Object.entries(properties).filter(([key]) => required.includes(key) || random.chance(40));
      return Object.fromEntries(given.map(([key, inner]) => [key, fitting(random, inner, known, key)]));
    }
    case 'array':
      return [fitting(random, schema.items, known)];
    case 'integer':
    case 'number':
      return 1;
    case 'boolean':
      return random.chance(50);
    case 'null':
      return null;
    default:
      if (schema.format === 'date') return '2025-01-01';
      if (schema.format === 'date-time') return '2025-01-01T00:00:00Z';
      return known[name] ?? `text-${random.bytes(8).toString('hex')}`;
  }
}

function placesIn(holder) {
  return Object.entries(holder).flatMap(([key, value]) => [
    [holder, key],
    ...(value && typeof value === 'object' ? placesIn(value) : []),
  ]);
}

/** Changes one place in a value, mostly to something of the same type, so that it gets past the schema. */
export function spoil(random, value) {
  const root = { value: structuredClone(value) };
  const places = placesIn(root);
  const [holder, key] = random.pick(places.length > 1 && random.chance(90) ? places.slice(1) : places);
  const old = holder[key];
  if (random.chance(15)) holder[key] = random.pick(random.pick([TEXTS, NUMBERS, OTHERS]));
  else if (typeof old === 'string') holder[key] = (random.chance(25) ? old : '') + random.pick(TEXTS);
  else if (typeof old === 'number') holder[key] = random.pick(NUMBERS);
  else if (Array.isArray(old)) holder[key] = Array(random.pick([0, 2, 11, 1000])).fill(old[0]);
  else if (old && typeof old === 'object')
    holder[key] = { ...old, [random.pick(KEYS)]: random.pick([...Object.values(old), ...OTHERS]) };
  else holder[key] = random.pick(OTHERS);
  return root.value;
}
