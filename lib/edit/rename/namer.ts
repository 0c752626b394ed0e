// Applies the rules to names, and for `--move` to paths.
import { directoryOf, nameOf, toByteText, type BytePath } from '../../base/paths.js';
import { IS_WINDOWS } from '../../base/platform.js';
import { Engine, transformWhole } from '../../engine/engine.js';
import type { SpellingCount } from '../../engine/match-counts.js';
import { onAllLines, usesRegex, withoutAddedRules } from '../../options/options.js';
import type { Match, RuleCounts } from '../../engine/stage.js';
import { plainRule, type Rule } from '../../rules/rule.js';

/** From `com.acme` to `org.apex`, the rule for the whole folders `/com/acme/`. */
function asFolders({ search, replacement, replace, regExp, anyForm }: Rule): Rule[] {
  const foldersOf = (text: Buffer): string[] => text.toString('latin1').split('.').filter(Boolean);
  const pathOf = (text: Buffer): Buffer =>
    Buffer.from(['', ...foldersOf(text), ''].join('/'), 'latin1');
  return foldersOf(search).length > 1 && !replace && !regExp
    ? [{ ...plainRule(pathOf(search), pathOf(replacement)), anyForm }]
    : [];
}

/** On Windows, a plain rule may spell a path with either separator. */
function withSlashes(rule: Rule): Rule {
  const convert = (text: Buffer): Buffer =>
    Buffer.from(text.toString('latin1').replaceAll('\\', '/'), 'latin1');
  return rule.regExp
    ? rule
    : { ...rule, search: convert(rule.search), replacement: convert(rule.replacement) };
}

export interface NewName {
  /** What the rules have made of a name, or of a path from the current directory. */
  readonly newName: BytePath;
  /** The matches in the name, and with case styles what they were. */
  readonly count: number;
  readonly spellings?: readonly SpellingCount[];
}

export class Namer {
  readonly engine: Engine;
  /** A function must be called only for the names that are to change, so this has none. */
  private readonly probe: Engine | undefined;

  private readonly folders: Engine | undefined;

  constructor({ rules: given, options }: Engine) {
    // Names are UTF-8 whatever the files hold, and they have no line ends.
    const rules = (IS_WINDOWS && !usesRegex(options) ? given.map(withSlashes) : given).map(
      (rule) => ({ ...rule, anyLineEnd: undefined }),
    );
    const asUtf8 = { isUtf8: true, encoding: options.encoding === undefined ? undefined : 'bytes' };
    const forNames = {
      ...withoutAddedRules(onAllLines(options)),
      env: options.env,
      anyEol: false,
      ...asUtf8,
    };
    this.engine = new Engine(rules, forNames);
    this.engine.tracksIdle = this.engine.options.caseStyles === true;
    const dotted = usesRegex(options) ? [] : rules.flatMap(asFolders);
    const { simultaneous, ignoreCase } = options;
    // A text that covers a dotted name covers its folders too, with the slashes on both sides.
    const notIn =
      options.notIn &&
      [options.notIn].flat().map((text) => `/${text.replaceAll('.', '/')}/`.replace(/\/+/g, '/'));
    if (dotted.length > 0)
      this.folders = new Engine(dotted, { simultaneous, ignoreCase, notIn, ...asUtf8 });
    if (rules.some(({ replace }) => replace))
      this.probe = new Engine(
        rules.map((rule) => ({ ...rule, replace: undefined })),
        forNames,
      );
  }

  /** The placeholders in a path that cannot be filled. */
  unfilledIn(path: BytePath): RuleCounts['unfilled'] {
    const engine = this.probe ?? this.engine;
    if (engine.options.env === undefined) return undefined;
    engine.countIn(Buffer.from(path, 'latin1'));
    return engine.countsByRule.unfilled;
  }

  wouldRename(name: BytePath): boolean {
    return this.probe
      ? this.probe.countIn(Buffer.from(name, 'latin1')) > 0
      : this.rename(name) !== undefined;
  }

  /** Whether only `--move` would change this relative path of a directory, since the match takes in a slash. */
  spansFolders(directory: BytePath): boolean {
    const counter = this.probe ?? this.engine;
    const countIn = (text: string): number => counter.countIn(Buffer.from(text, 'latin1'));
    if (this.folders?.countIn(Buffer.from(`/${directory}/`, 'latin1'))) return true;
    const hasSlash = counter.rules.some(({ search }) => search.includes('/'));
    return (
      hasSlash &&
      countIn(`${directory}/`) > directory.split('/').reduce((sum, name) => sum + countIn(name), 0)
    );
  }

  /** Whether a dotted OLD stands in this path with slashes for its dots, but not as whole folders. */
  spellsInPart(path: BytePath): boolean {
    const countIn = (text: string): number =>
      (this.probe ?? this.engine).countIn(Buffer.from(text, 'latin1'));
    return (
      this.folders?.countIn(Buffer.from(`/${directoryOf(path)}/`, 'latin1')) === 0 &&
      countIn(path.replaceAll('/', '.')) > countIn(path)
    );
  }

  /** Like `rename`, for a path from the current directory. */
  move(path: BytePath): NewName | undefined {
    const { folders } = this;
    // In one pass no rule sees what another has made, so a NUL stands in for new folders meanwhile.
    const made: string[] = [];
    const standIn = ({ replacement }: Match): Buffer => {
      made.push(replacement.toString('latin1'));
      return Buffer.from('/\0/');
    };
    if (folders?.options.simultaneous) folders.inspector = { accepts: standIn };
    const spelled =
      folders && path.includes('/')
        ? transformWhole(folders, Buffer.from(`/${directoryOf(path)}/`, 'latin1'))
        : undefined;
    const moved = (spelled ? spelled.toString('latin1', 1) + nameOf(path) : path) as BytePath;
    const renamed = this.rename(moved);
    const whole = `/${renamed?.newName ?? moved}`.replaceAll('/\0/', () => made.shift() ?? '');
    const newName = whole.slice(1) as BytePath;
    return newName === path
      ? undefined
      : {
          ...renamed,
          newName,
          count: (renamed?.count ?? 0) + (spelled ? (folders?.count ?? 0) : 0),
        };
  }

  /** Undefined if the name stays. */
  rename(name: BytePath): NewName | undefined {
    const newName = toByteText(transformWhole(this.engine, Buffer.from(name, 'latin1')));
    return newName === name
      ? undefined
      : { newName, count: this.engine.count, spellings: this.engine.spellings };
  }
}
