// Derives from locales/ what has to be known at compile time: message types, and the SDK's offline texts.
import { readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { parse, TYPE } from '@formatjs/icu-messageformat-parser';

const root = new URL('../', import.meta.url);
const readLocale = (file) => JSON.parse(readFileSync(new URL(`locales/${file}`, root), 'utf8'));

function write(path, source) {
  const draft = new URL(`${path}.${process.pid}`, root);
  writeFileSync(draft, `// Generated from locales/ by npm run generate.\n${source}\n`);
  renameSync(draft, new URL(path, root));
}

const ARGUMENT_TYPES = {
  [TYPE.argument]: 'string',
  [TYPE.select]: 'string',
  [TYPE.number]: 'number',
  [TYPE.plural]: 'number',
  [TYPE.date]: 'number',
  [TYPE.time]: 'number',
};

function argumentsOf(elements) {
  return elements.flatMap((element) => [
    ...(element.type in ARGUMENT_TYPES ? [[element.value, ARGUMENT_TYPES[element.type]]] : []),
    ...Object.values(element.options ?? {}).flatMap((option) => argumentsOf(option.value)),
  ]);
}

const parseMessage = (message) => parse(message, { ignoreTag: true });

function typeOf(message) {
  const types = new Map();
  // A count stays a number when a branch of its plural shows it as plain {count}.
  for (const [name, type] of argumentsOf(parseMessage(message))) {
    if (types.get(name) !== 'number') types.set(name, type);
  }
  const members = [...types].map(([name, type]) => `${name}: ${type}`);
  return members.length > 0 ? `[values: { ${members.join('; ')} }]` : '[]';
}

function plainText(key, message) {
  const elements = parseMessage(message);
  if (argumentsOf(elements).length > 0) throw new Error(`${key} cannot take a placeholder: ${message}`);
  return elements.map(({ value }) => value).join('');
}

function plainTexts(catalogue, wanted) {
  const entries = Object.entries(catalogue).filter(([key]) => wanted.test(key));
  return Object.fromEntries(entries.map(([key, message]) => [key, plainText(key, message)]));
}

const english = readLocale('en-US.json');
write(
  'packages/protocol/src/messages.generated.ts',
  `export interface MessageArguments {
${Object.entries(english)
  .map(([key, message]) => `  '${key}': ${typeOf(message)};`)
  .join('\n')}
}
export type MessageKey = keyof MessageArguments;
export type SdkMessageKey = Extract<MessageKey, \`\${'error' | 'sdk'}.\${string}\`>;
export type Translate = <Key extends MessageKey>(key: Key, ...values: MessageArguments[Key]) => string;`,
);

// Everything that can go wrong before the server has sent its texts.
const START_UP =
  /^sdk\.notEnabled$|^error\.(unknown|network|timeout|bad_profile|server_not_trusted|insecure_context|storage_unavailable|invalid_state|invalid_request)$/;
// What the account client can say by itself: offline, or of a server that sends no texts.
const ACCOUNT =
  /^sdk\.lda\.(enrol|signIn|cancel)$|^error\.(unknown|network|timeout|server_not_trusted|storage_unavailable|invalid_state|invalid_request|invalid_address|certificate|not_a_server|bad_response|server_busy|rate_limited|cancelled|session_ended|wrong_credentials|login_disabled|wrong_password|password_policy|sign_on_(failed|interrupted)|(invalid|wrong|no)_pin|pin_exists|lda_(cancelled|locked_out|invalidated|unavailable))$/;

function writeTexts(path, name, wanted) {
  const languages = readdirSync(new URL('locales/', root))
    .filter((file) => file.endsWith('.json'))
    .map((file) => [file.replace(/[-.].*/, ''), plainTexts(readLocale(file), wanted)]);
  write(
    `packages/client/src/${path}.generated.ts`,
    `export const ${name}: Record<string, Record<string, string>> = ${JSON.stringify(Object.fromEntries(languages), null, 2)};`,
  );
}
writeTexts('start-up-messages', 'START_UP_MESSAGES', START_UP);
writeTexts('account/messages', 'ACCOUNT_MESSAGES', ACCOUNT);
