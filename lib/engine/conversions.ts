// What a value can be turned into where it is put, as in `${NAME|json}` and `$<1:json>`.
import { encodeLossless } from '../base/utf8.js';

/** `indentation` gives that of the line in which the value is put. */
export type Conversion = (text: string, indentation: () => string) => string;

const hex = (code: number, digits: number): string =>
  code.toString(16).toUpperCase().padStart(digits, '0');

const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

export const CONVERSIONS: ReadonlyMap<string, Conversion> = new Map<string, Conversion>([
  ['upper', (text): string => text.toUpperCase()],
  ['lower', (text): string => text.toLowerCase()],
  [
    'json',
    (text): string =>
      JSON.stringify(text)
        .slice(1, -1)
        // YAML or TOML forbids these, or takes them for line ends.
        .replace(
          /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g,
          (unit) => `\\u${hex(unit.charCodeAt(0), 4)}`,
        ),
  ],
  ['html', (text): string => text.replace(/[&<>"']/g, (character) => ENTITIES[character] ?? '')],
  [
    'url',
    (text): string =>
      encodeLossless(text)
        .toString('latin1')
        .replace(/[^\w.~-]/g, (byte) => `%${hex(byte.charCodeAt(0), 2)}`),
  ],
  ['shell', (text): string => `'${text.replaceAll("'", "'\\''")}'`],
  ['base64', (text): string => encodeLossless(text).toString('base64')],
  ['indent', (text, indentation): string => text.replace(/\n(?!$)/g, `\n${indentation()}`)],
]);
