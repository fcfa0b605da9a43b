import { Refusal } from './codes.ts';

const SECOND_MS = 1000;
const DAY_MS = 86_400_000;
const DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d:\d\d)(?:\.\d+)?\s*(?:Z|UTC|GMT)?(?:([+-]\d\d):?(\d\d))?)?$/;

export const isAbsent = (value: unknown): boolean => value === undefined || value === null || value === '';

export function readText(value: unknown): string {
  if (typeof value !== 'string') throw new Refusal('invalidArguments');
  return value;
}

export const readOptionalText = (value: unknown): string | undefined =>
  isAbsent(value) ? undefined : readText(value);

/** Pickers and route parameters often hand a number over as a string. */
export function readNumber(value: unknown, otherwise?: number): number {
  if (otherwise !== undefined && isAbsent(value)) return otherwise;
  const number = typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : value;
  if (typeof number !== 'number' || !Number.isSafeInteger(number) || number < 0) {
    throw new Refusal('invalidArguments');
  }
  return number;
}

export function readFlag(value: unknown): boolean {
  if (value === true || value === 1 || value === 'true') return true;
  if (value === false || value === 0 || value === 'false') return false;
  throw new Refusal('invalidArguments');
}

/** An object, or one in JSON. */
export function readObject<Shape extends object>(value: unknown): Partial<Shape> {
  let parsed = value;
  try {
    if (typeof value === 'string') parsed = JSON.parse(value);
  } catch {
    throw new Refusal('badJson');
  }
  if (typeof parsed !== 'object' || parsed === null) throw new Refusal('badJson');
  return parsed;
}

/** The first or last millisecond of `2026-01-31T09:30:00UTC`, or of a whole day. No zone means UTC. */
export function readTime(value: unknown, edge: 'first' | 'last'): number | undefined {
  if (isAbsent(value)) return undefined;
  const [, day, time, hours = '+00', minutes = '00'] = DATE.exec(readText(value).trim()) ?? [];
  const first = day ? Date.parse(`${day}T${time ?? '00:00:00'}${hours}:${minutes}`) : Number.NaN;
  if (Number.isNaN(first)) throw new Refusal('invalidArguments');
  return edge === 'first' ? first : first + (time ? SECOND_MS : DAY_MS) - 1;
}
