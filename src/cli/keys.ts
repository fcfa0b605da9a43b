import { HandfastError } from '@handfast/protocol';
import type { Command } from 'commander';
import { addWebhook, listWebhooks, removeWebhook } from '../delivery/webhooks.ts';
import { type ApiKey, createApiKey, findApiKeyByName, listApiKeys, revokeApiKey } from '../keys/api-keys.ts';
import { reading, type Scope } from '../scope.ts';
import { asOperator, withServices } from './operate.ts';
import { print, printRows, tell } from './output.ts';

async function requireKey(scope: Scope, name: string): Promise<ApiKey> {
  const key = await findApiKeyByName(scope, name);
  if (!key) throw new HandfastError('not_found', { detail: `There is no API key named ${name}.` });
  return key;
}

export function addApiKeys(program: Command): void {
  const key = program.command('key').description('manage the API keys that backends use');

  key
    .command('create <name>')
    .description('print a new API key, which may use approvals; its name is the audience of its receipts')
    .addHelpText('after', '\nExample:\n  export HANDFAST_API_KEY=$(handfast key create shop)')
    .action(async (name: string, _, command: Command) => {
      const { secret } = await asOperator(command, (tx) => createApiKey(tx, name));
      print(secret);
      if (process.stdout.isTTY) tell('Keep it safe: it cannot be shown again.');
    });

  key
    .command('list')
    .description('list the API keys')
    .option('--json', 'print JSON')
    .action(({ json }, command: Command) =>
      withServices(command, async (services) => {
        const rows = (await listApiKeys(reading(services))).map(({ id, name, scopes, createdAt }) => ({
          id,
          name,
          scopes: scopes.split(' '),
          createdAt: new Date(createdAt).toISOString(),
        }));
        printRows(rows, { json, columns: ['name', 'scopes', 'createdAt'], empty: 'No API keys yet.' });
      }),
    );

  key
    .command('revoke <name>')
    .description('refuse a key from now on, and remove its webhooks')
    .action(async (name: string, _, command: Command) => {
      await asOperator(command, async (tx) => revokeApiKey(tx, await requireKey(tx, name)));
      print(`Revoked ${name}.`);
    });
}

export function addWebhooks(program: Command): void {
  const webhook = program
    .command('webhook')
    .description("tell a backend when its API key's approvals are settled");

  webhook
    .command('add <url>')
    .description('add a Standard Webhooks receiver, and print its signing secret')
    .requiredOption('--key <name>', 'the API key whose approvals it hears of')
    .action(async (url: string, options, command: Command) => {
      const { secret } = await asOperator(command, async (tx) =>
        addWebhook(tx, await requireKey(tx, options.key), url),
      );
      print(secret);
    });

  webhook
    .command('list')
    .description('list the webhooks')
    .option('--json', 'print JSON')
    .action(({ json }, command: Command) =>
      withServices(command, async (services) => {
        printRows(await listWebhooks(reading(services)), {
          json,
          columns: ['id', 'key', 'url'],
          empty: 'No webhooks yet.',
        });
      }),
    );

  webhook
    .command('remove <id>')
    .description('remove a webhook')
    .action(async (id: string, _, command: Command) => {
      await asOperator(command, (tx) => removeWebhook(tx, id));
      print('Removed the webhook.');
    });
}
