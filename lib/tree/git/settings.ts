// Reads git's settings from the places, and in the order, that git-config(1) describes.
import { attempt } from '../../base/errors.js';
import { variable } from '../../base/host.js';
import { directoryOf, joinPath, toBytePath, type BytePath } from '../../base/paths.js';
import { realPath } from '../../disk/lookup.js';
import { matchesGlob } from './automaton.js';
import { readText, resolveFrom } from './files.js';
import { currentBranch } from './head.js';
import { gitHome, userGitFile } from './home.js';

// As in git.
const MOST_INCLUDE_DEPTH = 10;
// A section's header, a setting with or without a value, or a comment. Several may share a line.
const TOKEN =
  /\[([\w.-]+)(?:[ \t]+"((?:\\.|[^"\\\n])*)")?\]|([a-z][a-z0-9-]*)[ \t]*(?:=((?:"(?:\\[^]|[^"\\\n])*"|\\\r?[^]|[^"\\;#\n])*))?|[;#].*/gi;
const ESCAPES: Readonly<Record<string, string>> = {
  n: '\n',
  t: '\t',
  b: '\b',
  '\n': '',
  '\r\n': '',
};

function unquoted(value: string): string {
  return value
    .replace(/^[ \t]+|[ \t\r]+$/g, '')
    .replace(/\\(\r\n|[^])|"/g, (_, escaped: string = '') => ESCAPES[escaped] ?? escaped);
}

export function isTrue(value: string | undefined): boolean {
  return value !== undefined && !/^(false|no|off|0*)$/i.test(value);
}

function filesOutsideRepository(): (BytePath | undefined)[] {
  const [home, global] = [gitHome(), variable('GIT_CONFIG_GLOBAL')];
  return [
    isTrue(variable('GIT_CONFIG_NOSYSTEM'))
      ? undefined
      : (variable('GIT_CONFIG_SYSTEM') ?? toBytePath('/etc/gitconfig')),
    ...(global === undefined
      ? [userGitFile('config'), home && joinPath(home, '.gitconfig')]
      : [global]),
  ];
}

/** The settings in the text of one file. A name is `section.key`, in lower case. */
export function settingsIn(
  text: string,
): { name: string; subsection: string | undefined; value: string }[] {
  let section = '';
  let subsection: string | undefined;
  return [...text.matchAll(TOKEN)].flatMap(([, header, quoted, key, value]) => {
    if (header !== undefined) [section, subsection] = [header.toLowerCase(), quoted];
    if (key === undefined) return [];
    return {
      name: `${section}.${key.toLowerCase()}`,
      subsection,
      value: value === undefined ? 'true' : unquoted(value),
    };
  });
}

/** The settings of `git -c`, which git hands to an alias or a hook as `'key'='value'`, or formerly `'key=value'`. */
function parametersIn(text: string): [key: string, value: string][] {
  const words = text.match(/(?:'[^']*'|\\.|=)+/gs) ?? [];
  return words.map((word) => {
    const plain = word.replace(/'([^']*)'|\\(.)/gs, '$1$2');
    const [, key = '', value = 'true'] = /^([^=]*)(?:=(.*))?$/s.exec(plain) ?? [];
    return [key, word.endsWith("'=") ? 'true' : value];
  });
}

export class GitSettings {
  private readonly remoteUrls = new Set<string>();
  private asksForRemotes = false;
  /** By `section.key`, in lower case. */
  private readonly values = new Map<string, string>();

  /** `own` is the repository's `.git`, and `common` the one that its worktrees share. */
  constructor(
    private readonly own: BytePath,
    common: BytePath,
  ) {
    this.readAll(common);
    // An include may depend on a remote that a later file names.
    if (this.asksForRemotes) this.readAll(common);
  }

  private readAll(common: BytePath): void {
    this.values.clear();
    for (const file of [...filesOutsideRepository(), joinPath(common, 'config')])
      if (file) this.read(file, 0);
    if (this.isSet('extensions.worktreeconfig'))
      this.read(joinPath(this.own, 'config.worktree'), 0);
    for (let index = 0; index < Number(variable('GIT_CONFIG_COUNT')); index++) {
      const key = variable(`GIT_CONFIG_KEY_${index}`);
      if (key === undefined) break;
      this.set(key, variable(`GIT_CONFIG_VALUE_${index}`) ?? '');
    }
    for (const [key, value] of parametersIn(variable('GIT_CONFIG_PARAMETERS') ?? ''))
      this.set(key, value);
  }

  private set(key: string, value: string): void {
    this.values.set(key.toLowerCase(), value);
    if (/^remote\..+\.url$/i.test(key)) this.remoteUrls.add(value);
  }

  get(name: string): string | undefined {
    return this.values.get(name);
  }

  isSet(name: string): boolean {
    return isTrue(this.values.get(name));
  }

  private read(file: BytePath, depth: number): void {
    for (const { name, subsection, value } of settingsIn(attempt(() => readText(file)) ?? '')) {
      if (subsection === undefined) this.values.set(name, value);
      else if (name === 'remote.url') this.remoteUrls.add(value);
      const includes =
        subsection === undefined
          ? name === 'include.path'
          : name === 'includeif.path' && this.holds(subsection, file);
      if (includes && depth < MOST_INCLUDE_DEPTH)
        this.read(resolveFrom(directoryOf(file), value), depth + 1);
    }
  }

  private holds(condition: string, file: BytePath): boolean {
    const url = /^hasconfig:remote\.\*\.url:(.+)/.exec(condition)?.[1];
    this.asksForRemotes ||= url !== undefined;
    if (url) return [...this.remoteUrls].some((remote) => matchesGlob(url, remote));
    const [, kind, pattern = ''] = /^(gitdir|gitdir\/i|onbranch):(.+)/.exec(condition) ?? [];
    if (kind === undefined) return false;
    const glob = pattern.endsWith('/') ? `${pattern}**` : pattern;
    if (kind === 'onbranch') {
      const branch = currentBranch(this.own);
      return branch !== undefined && matchesGlob(glob, branch);
    }
    // The directory of the file is no pattern, whatever characters it holds.
    const here = directoryOf(file).replace(/[*?[\\]/g, '\\$&') as BytePath;
    const whole = /^([~.]?|[a-z]:)\//i.test(glob)
      ? resolveFrom(here, glob.replace(/^\.\//, ''))
      : `**/${glob}`;
    const paths = [this.own, attempt(() => realPath(this.own)) ?? this.own];
    return paths.some((path) => matchesGlob(whole, path, kind === 'gitdir/i'));
  }
}
