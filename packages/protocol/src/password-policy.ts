import { canonicalName } from './names.ts';

export interface PasswordPolicy {
  minLength: number;
  maxLength: number;
  minDigits: number;
  minUppercase: number;
  minLowercase: number;
  minSpecial: number;
  forbiddenCharacters: string;
  /** The longest allowed run of one character; 0 allows any. */
  maxRepeat: number;
  forbidUsername: boolean;
  forbidSequences: boolean;
  forbidCommon: boolean;
  /** The operator's own summary, shown above the rules. */
  message?: string;
}

export type PasswordRule = Exclude<keyof PasswordPolicy, 'message'>;

const SEQUENCES = ['0123456789', '9876543210', 'abcdefghijklmnopqrstuvwxyz', 'zyxwvutsrqponmlkjihgfedcba'];

/**
 * Each rule that the policy turns on, and whether the password meets it. `met` is undefined for
 * `forbidCommon`, which only the server can tell.
 */
export function checkPassword(
  policy: PasswordPolicy,
  password: string,
  username: string,
): { rule: PasswordRule; met: boolean | undefined }[] {
  const characters = Array.from(password.normalize('NFC'));
  const count = (pattern: RegExp) => characters.filter((character) => pattern.test(character)).length;
  const runsOf = (length: number) =>
    characters.slice(length - 1).map((_, start) => characters.slice(start, start + length));

  const rules: Record<PasswordRule, () => boolean | undefined> = {
    minLength: () => characters.length >= policy.minLength,
    maxLength: () => characters.length <= policy.maxLength,
    minDigits: () => count(/\p{Nd}/u) >= policy.minDigits,
    minUppercase: () => count(/\p{Lu}/u) >= policy.minUppercase,
    minLowercase: () => count(/\p{Ll}/u) >= policy.minLowercase,
    minSpecial: () => count(/[^\p{L}\p{M}\p{Nd}]/u) >= policy.minSpecial,
    forbiddenCharacters: () =>
      !Array.from(policy.forbiddenCharacters.normalize('NFC')).some((banned) => characters.includes(banned)),
    maxRepeat: () => !runsOf(policy.maxRepeat + 1).some((run) => new Set(run).size === 1),
    forbidUsername: () => !canonicalName(password).includes(canonicalName(username)),
    forbidSequences: () =>
      !runsOf(3).some((run) => SEQUENCES.some((sequence) => sequence.includes(run.join('').toLowerCase()))),
    forbidCommon: () => undefined,
  };
  return (Object.keys(rules) as PasswordRule[])
    .filter((rule) => policy[rule])
    .map((rule) => ({ rule, met: rules[rule]() }));
}
