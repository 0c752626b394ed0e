// Guesses about arguments that a shell on Windows has passed on differently than a Unix shell would.
import { toBytePath } from '../../base/paths.js';
import { IS_WINDOWS } from '../../base/platform.js';
import { shellQuote } from '../../base/wording.js';
import { exists } from '../../disk/lookup.js';
import type { CommandLine, Token } from '../command-line.js';
import type { Advice, Guess } from './guess.js';
import type { Operands } from './operands.js';
import { countStringOperands } from './rule-flags.js';

const TEXT_FLAGS = ['pair', 'after', 'before', 'only-lines', 'skip-lines', 'not-in', 'env'];

/** A script must not fail because of the strings that it passes. */
const isExempt = ({ flag, isLiteral }: Token): boolean => isLiteral ?? flag === 'pair';

/** cmd passes single quotes on as part of the argument. */
export const singleQuotesInCmd: Guess<unknown> = (_, call) => {
  const quoted =
    IS_WINDOWS &&
    call.tokens.find((token) => !isExempt(token) && /^'.*[*?$].*'$/.test(token.text ?? ''));
  if (!quoted) return undefined;
  return {
    says: `the quotes of ${quoted.text} are taken as part of the argument; in cmd, write double quotes; if the quotes are meant, put -- before the operands, or ( ) around a pattern`,
  };
};

/** The folder that Git Bash puts in place of a leading slash. */
function gitBashRoot(): string {
  const { EXEPATH, SHELL = '' } = process.env;
  const folder = EXEPATH ?? /^(\w:.*)[\\/][^\\/]+$/.exec(SHELL)?.[1] ?? 'C:/Program Files/Git';
  return folder.replaceAll('\\', '/').replace(/(\/usr)?(\/bin)?\/?$/, '');
}

/** What was typed, if Git Bash has rewritten it: `/img`, `src=/img`, or `/a/b` as a path on drive A. */
function beforeConversion(text: string): string {
  const at = text.indexOf(`${gitBashRoot()}/`);
  if (at === 0 || text.charAt(at - 1) === '=')
    return text.slice(0, at) + text.slice(at + gitBashRoot().length);
  const [, drive, rest] = /^([A-Z]):(\/.*)/s.exec(text) ?? [];
  // A path on a drive that exists may well have been typed like this.
  return drive && !exists(toBytePath(`${drive}:/`)) ? `/${drive.toLowerCase()}${rest}` : text;
}

/** Git Bash takes an argument that starts with a slash for a path, and converts it for Windows. */
function conversionAmong(texts: readonly string[], call: CommandLine): Advice | undefined {
  const { MSYSTEM, MSYS_NO_PATHCONV, MSYS2_ARG_CONV_EXCL } = process.env;
  if (call.variable || !MSYSTEM || MSYS_NO_PATHCONV !== undefined || MSYS2_ARG_CONV_EXCL === '*')
    return undefined;
  const converted = texts.filter((text) => beforeConversion(text) !== text);
  const [first] = converted;
  if (first === undefined) return undefined;
  const typed = (text: string | undefined): string | undefined =>
    text !== undefined && converted.includes(text) ? beforeConversion(text) : text;
  const meant = call.changing((token) => ({
    ...token,
    text: typed(token.text),
    second: typed(token.second),
  }));
  return {
    says: `Git Bash has probably rewritten ${shellQuote(beforeConversion(first))} as ${shellQuote(first)}; set MSYS_NO_PATHCONV=1 to pass arguments as they are typed`,
    suggests: [meant, call].map((each) => each.setting('MSYS_NO_PATHCONV=1')),
    onlyWarns: call.tokens.every(
      (token) => isExempt(token) || !converted.some((text) => token.text?.includes(text)),
    ),
  };
}

export const convertedString: Guess<Operands> = ({ strings }, call) => {
  const values = call.tokens.flatMap(({ flag = '', text = '', second = '' }) =>
    TEXT_FLAGS.includes(flag) ? [text, second] : [],
  );
  const operands =
    call.command === 'mulch'
      ? call.operands.slice(0, countStringOperands(call))
      : [strings?.old ?? '', strings?.new ?? ''];
  return conversionAmong([...operands, ...values], call);
};

/** Once it is converted, a switch such as `/C.a.b.` is taken for the name of a control file. */
export const convertedSwitch: Guess<string> = (name, call) =>
  call.command === 'rxmulch' && !exists(toBytePath(name))
    ? conversionAmong([name], call)
    : undefined;
