/** Reads `pt_BR` or `EN-us` as the tag that was meant, in lower case. Returns nothing for a malformed one. */
export function readLanguageTag(typed: string): string | undefined {
  const tag = typed.trim().replace(/_/g, '-').toLowerCase();
  return /^[a-z]{2,3}(-[a-z\d]{1,8}){0,8}$/.test(tag) ? tag : undefined;
}

export const baseLanguage = (tag: string): string => tag.toLowerCase().replace(/-.*/, '');
