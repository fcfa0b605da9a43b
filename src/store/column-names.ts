import type { IdentifierNode } from 'kysely';
import { remember } from '../remember.ts';

// Names are snake_case in SQL and camelCase in code. Kysely's CamelCasePlugin would copy every query to do this.
const NAMES_KEPT = 2000;

const toSnake = remember(NAMES_KEPT, String, (name: string) =>
  name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`),
);

export const toCamel = remember(NAMES_KEPT, String, (name: string) =>
  name.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase()),
);

export const inSnakeCase = (node: IdentifierNode): IdentifierNode => ({ ...node, name: toSnake(node.name) });

export function toRow(names: string[], values: unknown[]): Record<string, unknown> {
  const row: Record<string, unknown> = {};
  for (let column = 0; column < names.length; column++) row[names[column] as string] = values[column];
  return row;
}
