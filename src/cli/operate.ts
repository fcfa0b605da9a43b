import type { Command } from 'commander';
import pino from 'pino';
import { systemClock } from '../clock.ts';
import { type ConfigFlags, loadConfig } from '../config/load.ts';
import { type Services, type Transaction, transact } from '../scope.ts';
import { openServices } from '../services.ts';

export const configOf = (command: Command) => loadConfig(command.optsWithGlobals<ConfigFlags>(), process.env);

/** Opens the database for one command. A running server can have it open at the same time. */
export async function withServices<T>(
  command: Command,
  work: (services: Services) => Promise<T>,
): Promise<T> {
  const services = await openServices(
    configOf(command),
    systemClock,
    pino({ level: 'error' }, process.stderr),
  );
  try {
    return await work(services);
  } finally {
    await services.store.close();
  }
}

export const OPERATOR = { actor: 'operator' };

export function asOperator<T>(command: Command, work: (tx: Transaction) => Promise<T>): Promise<T> {
  return withServices(command, (services) => transact(services, OPERATOR, work));
}
