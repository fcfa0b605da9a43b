import { HandfastError } from '@handfast/protocol';
import { Command } from 'commander';
import { DEFAULT_PORT } from '../config/schema.ts';
import { packageVersion } from '../package-files.ts';
import { SetupError } from '../setup-error.ts';
import { addDevices } from './devices.ts';
import { addApiKeys, addWebhooks } from './keys.ts';
import { addLocale } from './locale.ts';
import { tell } from './output.ts';
import { addProfile } from './profile.ts';
import { addServe } from './serve.ts';
import { addUsers } from './users.ts';
import { addVerify } from './verify.ts';

const program = new Command('handfast')
  .description('Self-hosted, device-bound multi-factor authentication.')
  .version(packageVersion())
  .option('--data <dir>', 'the data folder (HANDFAST_DATA; default ./handfast-data)')
  .option('--config <file>', 'a JSON or YAML config file (HANDFAST_CONFIG)')
  .option('--port <number>', `the port to listen on (HANDFAST_PORT; default ${DEFAULT_PORT})`)
  .configureHelp({ showGlobalOptions: true })
  .showHelpAfterError('Add --help for usage.');

for (const add of [addServe, addUsers, addDevices, addApiKeys, addWebhooks, addProfile, addLocale, addVerify])
  add(program);

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  const expected =
    error instanceof SetupError ||
    error instanceof HandfastError ||
    (error instanceof Error && 'syscall' in error);
  if (!expected) throw error;
  tell(`handfast: ${error.message}`);
  process.exitCode = 1;
}
