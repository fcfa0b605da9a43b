import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { baseLanguage, type Language, readLanguageTag, type Translate } from '@handfast/protocol';
import { IntlMessageFormat } from 'intl-messageformat';
import type { Config } from '../config/schema.ts';
import { packagePath } from '../package-files.ts';

const ENGLISH = 'en-US';

type Messages = Record<string, string>;

/** One language's words. */
export interface Voice {
  language: Language;
  /** Every message, as ICU source. */
  messages: Messages;
  t: Translate;
}

function describeLanguage(tag: string): Language {
  const nameIn = (locale: string) =>
    new Intl.DisplayNames(locale, { type: 'language' }).of(baseLanguage(tag)) ?? tag;
  const { textInfo } = new Intl.Locale(tag) as { textInfo?: { direction: Language['direction'] } };
  return { tag, nativeName: nameIn(tag), englishName: nameIn('en'), direction: textInfo?.direction ?? 'ltr' };
}

function createVoice(tag: string, messages: Messages): Voice {
  const formats = new Map<string, IntlMessageFormat>();
  const t: Translate = (key, ...[values]) => {
    const format =
      formats.get(key) ?? new IntlMessageFormat(messages[key] ?? key, tag, undefined, { ignoreTag: true });
    formats.set(key, format);
    return String(format.format(values));
  };
  return { language: describeLanguage(tag), messages, t };
}

export class Catalogue {
  private readonly voices: Voice[];
  private readonly english: Voice;

  constructor(english: Messages, others: Map<string, Messages>) {
    this.english = createVoice(ENGLISH, english);
    this.voices = [
      this.english,
      ...[...others].map(([tag, messages]) => createVoice(tag, { ...english, ...messages })),
    ];
  }

  get languages(): Language[] {
    return this.voices.map(({ language }) => language);
  }

  /** The exact tag, else its base language; nothing for a malformed or unsupported one. */
  find(typed: string): Voice | undefined {
    const tag = readLanguageTag(typed);
    if (!tag) return undefined;
    return (
      this.voices.find(({ language }) => language.tag.toLowerCase() === tag) ??
      this.voices.find(({ language }) => baseLanguage(language.tag) === baseLanguage(tag))
    );
  }

  /** The first supported language of a tag or an `Accept-Language` list, else English. */
  voice(wanted: string | null | undefined): Voice {
    for (const entry of wanted?.split(',', 20) ?? []) {
      const found = this.find(entry.replace(/;.*/, ''));
      if (found) return found;
    }
    return this.english;
  }
}

export function loadCatalogue(_config: Config): Catalogue {
  const folder = packagePath('locales');
  const read = (tag: string): Messages => JSON.parse(readFileSync(join(folder, `${tag}.json`), 'utf8'));
  const tags = readdirSync(folder).flatMap((file) => /^(.+)\.json$/.exec(file)?.[1] ?? []);
  return new Catalogue(
    read(ENGLISH),
    new Map(tags.filter((tag) => tag !== ENGLISH).map((tag) => [tag, read(tag)])),
  );
}
