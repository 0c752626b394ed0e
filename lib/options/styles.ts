// The styles in which a name of several words is written, and the names by which `--styles` chooses them.
import { usageError } from '../base/errors.js';

export type Casing = (word: string, index: number) => string;

export interface Style {
  readonly separator: string;
  readonly casing: Casing;
  /** Missing for one that is made up to match how a name was typed. */
  readonly name?: string;
}

export const lower = (word: string): string => word.toLowerCase();
export const upper = (word: string): string => word.toUpperCase();
export const title = (word: string): string => lower(word).replace(/^./u, upper);
export const camel: Casing = (word, index) => (index === 0 ? lower : title)(word);
export const sentence: Casing = (word, index) => (index === 0 ? title : lower)(word);

const style = (name: string, separator: string, casing: Casing): Style => ({
  name,
  separator,
  casing,
});

const CODE = [
  style('snake', '_', lower),
  style('upper-snake', '_', upper),
  style('camel', '', camel),
  style('pascal', '', title),
  style('kebab', '-', lower),
  style('title-kebab', '-', title),
];
const DEFAULT = [
  ...CODE,
  style('lower', ' ', lower),
  style('sentence', ' ', sentence),
  style('title', ' ', title),
];
const ALL = [
  ...DEFAULT,
  style('flat', '', lower),
  style('upper-flat', '', upper),
  style('upper-kebab', '-', upper),
  style('title-snake', '_', title),
  style('dot', '.', lower),
];
const SETS = new Map([
  ['code', CODE],
  ['default', DEFAULT],
  ['all', ALL],
]);

export const STYLE_NAMES = [...SETS.keys(), ...ALL.flatMap(({ name }) => name ?? [])];

/** `names` are styles or sets of them, in a list or with commas between them. */
export function stylesNamed(names: string | readonly string[] = 'default'): Style[] {
  const chosen = [names]
    .flat()
    .flatMap((list) => list.split(','))
    .flatMap((name) => {
      const found =
        SETS.get(name.trim()) ?? ALL.find((candidate) => candidate.name === name.trim());
      if (!found) throw usageError({ kind: 'unknown-style', given: name, known: STYLE_NAMES });
      return found;
    });
  return ALL.filter((candidate) => chosen.includes(candidate));
}
