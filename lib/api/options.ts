// Checks the options of each call, by name and by type. A call compiles only if the table here has each
// option of its declared type.
import { usageError } from '../base/errors.js';
import { isData } from '../base/utf8.js';
import { OPTION_ENTRIES, type MatchOptions, type ValueType } from '../options/option-table.js';

type OptionKind<Value> = readonly [description: string, fits: (value: unknown) => value is Value];

const SWITCH: OptionKind<boolean> = ['true or false', (value) => typeof value === 'boolean'];
const TEXT: OptionKind<string> = ['a string', (value) => typeof value === 'string'];
const NUMBER: OptionKind<number> = ['a number', (value) => typeof value === 'number'];
const TEXTS: OptionKind<readonly string[]> = [
  'an array of strings',
  (value): value is string[] => Array.isArray(value) && value.every(TEXT[1]),
];
const FUNCTION: OptionKind<(...args: never[]) => unknown> = [
  'a function',
  (value): value is () => unknown => typeof value === 'function',
];
const SIGNAL: OptionKind<AbortSignal> = [
  'an AbortSignal',
  (value): value is AbortSignal => typeof (value as AbortSignal).aborted === 'boolean',
];

function oneOf<Word extends string>(...words: Word[]): OptionKind<Word> {
  return [
    words.map((word) => `'${word}'`).join(' or '),
    (value): value is Word => words.includes(value as Word),
  ];
}

function either<A, B>(
  [first, isFirst]: OptionKind<A>,
  [second, isSecond]: OptionKind<B>,
): OptionKind<A | B> {
  return [`${first}, or ${second}`, (value): value is A | B => isFirst(value) || isSecond(value)];
}

const KIND_OF_TYPE: Readonly<Record<ValueType, OptionKind<unknown>>> = {
  switch: SWITCH,
  number: NUMBER,
  range: either(NUMBER, TEXT),
  text: TEXT,
  pattern: TEXT,
  list: either(TEXT, TEXTS),
};

const VALUES: OptionKind<MatchOptions['values']> = [
  'an object of strings, numbers or bytes',
  (value): value is MatchOptions['values'] =>
    Object.prototype.toString.call(value) === '[object Object]' &&
    Object.values(value as object).every(
      (each) => each === undefined || typeof each === 'number' || isData(each),
    ),
];

const MATCHING = {
  ...Object.fromEntries(OPTION_ENTRIES.map(([name, { type }]) => [name, KIND_OF_TYPE[type]])),
  values: VALUES,
  secretFiles: SWITCH,
} as { readonly [Name in keyof MatchOptions]-?: OptionKind<MatchOptions[Name]> };
const signal = SIGNAL;
const RUN = { directory: ['a path', isData] as OptionKind<string | Uint8Array> };
const UNDOING = { ...RUN, run: NUMBER, force: SWITCH, dryRun: SWITCH, signal };

const CALLS = {
  whole: MATCHING,
  stream: { ...MATCHING, signal },
  editInPlace: {
    ...MATCHING,
    signal,
    backup: either(oneOf('beside', 'store'), SWITCH),
    sync: SWITCH,
    keepTimes: SWITCH,
    keepInode: SWITCH,
    journal: SWITCH,
    binary: SWITCH,
    follow: SWITCH,
    dryRun: SWITCH,
    diff: SWITCH,
    check: SWITCH,
    rename: SWITCH,
    move: SWITCH,
    renameOnly: SWITCH,
    confirmEach: FUNCTION,
    threads: NUMBER,
  },
  filetree: {
    only: oneOf('files', 'directories'),
    subdirectories: SWITCH,
    ignoreCase: SWITCH,
    exclude: either(TEXTS, TEXT) as OptionKind<readonly string[]>,
    gitignore: SWITCH,
    maxDepth: NUMBER,
    follow: SWITCH,
    attrib: TEXT,
    setAttrib: TEXT,
    onError: FUNCTION,
    signal,
  },
  listRuns: RUN,
  undo: UNDOING,
  clean: { ...UNDOING, everywhere: SWITCH, olderThan: NUMBER },
  countLines: { encoding: TEXT, signal },
  parsePairs: { name: TEXT, header: SWITCH, onWarning: FUNCTION },
  parseControlFile: { name: TEXT, onWarning: FUNCTION },
};

type Calls = typeof CALLS;

/** `Options`, if the table checks each of them for its declared type. Only the commands pass `reverse` and `onLine`. */
type Covered<Table, Options> = {
  readonly [Name in keyof Options]: Name extends keyof Table
    ? Table[Name] extends OptionKind<infer Value>
      ? Value
      : never
    : Name extends 'reverse' | 'onLine'
      ? unknown
      : never;
};

const ALL_NAMES = new Set(Object.values(CALLS).flatMap((kinds) => Object.keys(kinds)));

/** What replace-in-file, replacestream and their like call an option of ours. */
const PEERS = new Map([
  ['dry', 'dryRun'],
  ['preview', 'dryRun'],
  ['ignore', 'exclude, an option of filetree()'],
  ['limit', 'maxCount'],
  ['isregex', 'regex'],
  ['regexpoptions', 'ignoreCase, or the flags of a RegExp'],
  ['caseinsensitive', 'ignoreCase'],
  ['wholeword', 'word'],
]);

function refuseUnknown(name: string): never {
  const bare = name.toLowerCase().replace(/[^a-z]/g, '');
  const own = [...ALL_NAMES].find((known) => known.toLowerCase() === bare) ?? PEERS.get(bare);
  throw usageError(`there is no option ${name}${own ? `; it is called ${own}` : ''}`);
}

/** A copy with just the options that the call takes. Those of other calls are passed over, so one object can serve several. @internal */
export function checked<Call extends keyof Calls, Options extends Covered<Calls[Call], Options>>(
  call: Call,
  given: Options | null | undefined,
): Options {
  if (given === undefined || given === null) return {} as Options;
  if (typeof given !== 'object' || Array.isArray(given) || isData(given)) {
    const advice =
      'maxCount' in CALLS[call]
        ? '; a search and its replacement go together, as { search, replacement }'
        : '';
    throw usageError(
      `expected options, and not ${Array.isArray(given) ? 'an array' : `a ${typeof given}`}${advice}`,
    );
  }
  for (const [name, value] of Object.entries(given))
    if (value !== undefined && !ALL_NAMES.has(name)) refuseUnknown(name);
  const options: Record<string, unknown> = {};
  for (const [name, [description, fits]] of Object.entries<OptionKind<unknown>>(CALLS[call])) {
    const value = (given as Record<string, unknown>)[name];
    if (value === undefined || value === null) continue;
    const shown = typeof value === 'string' ? `'${value}'` : `this ${typeof value}`;
    if (!fits(value)) throw usageError(`the option ${name} takes ${description}, and not ${shown}`);
    options[name] = value;
  }
  return options as Options;
}
