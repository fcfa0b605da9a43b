export const CODE_DIGITS = 8;
/** 66 bits, and still typed on a numeric keypad. */
export const RECOVERY_CODE_DIGITS = 20;

const DIGIT = /\p{Nd}/u;

/** Unicode lays out each script's digits as a run from 0 to 9; some runs follow one another directly. */
function digitValue(digit: string): number {
  const point = digit.codePointAt(0) ?? 0;
  let first = point;
  while (DIGIT.test(String.fromCodePoint(first - 1))) first--;
  return (point - first) % 10;
}

/** Reads a code as people type or paste it: any script's digits, with separators and invisible marks. */
export function readCode(typed: string): string | undefined {
  const digits = typed.replace(/[\s\p{Cf}\p{Pd}._\u2212]/gu, '');
  return /^\p{Nd}+$/u.test(digits) ? Array.from(digits, digitValue).join('') : undefined;
}

export const formatCode = (digits: string): string => digits.replace(/(\d{4})(?=\d)/g, '$1 ');
