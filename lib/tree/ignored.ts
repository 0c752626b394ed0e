// Answers for single paths whether git, or a `.mulchignore`, keeps them out. A walk asks as it goes instead.
import { attempt } from '../base/errors.js';
import { directoryOf, nameOf, type BytePath } from '../base/paths.js';
import { GitIgnore, type IgnoreScope } from './git/gitignore.js';
import type { RuleScope } from './git/ignore-rules.js';
import { isRepository } from './git/repository.js';
import { MulchIgnore } from './mulchignore.js';
import { perDirectory } from './per-directory.js';

/** Takes a real path. An entry below an ignored directory is ignored too. */
export type IsIgnored = (path: BytePath, isDirectory: boolean) => boolean;

/** Gives the text of the ignore file in a directory. */
export type IgnoreText = (directory: BytePath) => string | undefined;

export function ignoredByGit(textIn?: IgnoreText): IsIgnored {
  const git = new GitIgnore(textIn);
  const at = perDirectory<{ scope?: IgnoreScope }>((directory, above) => {
    const isTop = isRepository(directory);
    const outer = isTop ? undefined : above()?.scope;
    return {
      scope: attempt(() => (isTop ? git.scopeAt(directory) : outer && git.enter(outer, directory))),
    };
  });
  return (path, isDirectory) => {
    const { scope } = at(directoryOf(path));
    return scope !== undefined && git.ignores(scope, nameOf(path), isDirectory);
  };
}

export function ignoredByMulch(textIn?: IgnoreText): IsIgnored {
  const mulch = new MulchIgnore(textIn);
  const at = perDirectory<{ scope: RuleScope; isIgnored: boolean }>((directory, above) => {
    const outer = isRepository(directory) ? undefined : above();
    if (!outer) return { scope: mulch.scopeAtTop(directory, false), isIgnored: false };
    const isIgnored = outer.isIgnored || mulch.ignores(outer.scope, nameOf(directory), true);
    return { scope: mulch.enter(outer.scope, directory), isIgnored };
  });
  return (path, isDirectory) => {
    const { scope, isIgnored } = at(directoryOf(path));
    return isIgnored || mulch.ignores(scope, nameOf(path), isDirectory);
  };
}
