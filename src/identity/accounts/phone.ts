import { type PhoneNumber, parsePhoneNumberFromString } from 'libphonenumber-js/min';
import { z } from 'zod';

const parse = (text: string) => parsePhoneNumberFromString(text, { extract: false });
const ifPossible = (number: PhoneNumber | undefined) => (number?.isPossible() ? number : undefined);

/** Goes by each country's lengths and prefixes, and not by its ranges in use, which change faster than releases. */
export const phoneSchema = z.string().transform((typed, context) => {
  const text = typed
    .replace(/\p{Cf}/gu, '')
    .replace(/\s/g, ' ')
    .trim()
    .replace(/^\(\+/, '+(');
  const asTyped = parse(text);
  // People write the (0) of their own country's habit even where there is no such prefix.
  const possible = ifPossible(asTyped) ?? ifPossible(parse(text.replace('(0)', '')));
  if (possible && !possible.ext) return String(possible.number);
  const number = possible ?? asTyped;
  const message = !number
    ? 'needs the international form, such as +15555550100'
    : number.ext
      ? 'has an extension, which cannot receive a text message'
      : `has too few or too many digits for +${number.countryCallingCode}`;
  context.issues.push({ code: 'custom', message, input: typed });
  return z.NEVER;
});
