/* eslint-disable @typescript-eslint/no-require-imports --
   Each of these costs start-up time, so it loads on first use; import() would make its callers async. */
import type * as Crypto from 'node:crypto';
import type * as Os from 'node:os';
import type * as Tty from 'node:tty';
import type * as Vm from 'node:vm';
import type * as Diff from 'diff';
import type * as Iconv from 'iconv-lite';
import type Ignore from 'ignore';
import type * as Minimatch from 'minimatch';
import type Split2 from 'split2';

function once<T>(loader: () => unknown): () => T {
  let loaded: unknown;
  return (): T => (loaded ??= loader()) as T;
}

export const load = {
  crypto: once<typeof Crypto>(() => require('node:crypto')),
  os: once<typeof Os>(() => require('node:os')),
  tty: once<typeof Tty>(() => require('node:tty')),
  vm: once<typeof Vm>(() => require('node:vm')),
  diff: once<typeof Diff>(() => require('diff')),
  iconv: once<typeof Iconv>(() => require('iconv-lite')),
  ignore: once<typeof Ignore>(() => require('ignore')),
  minimatch: once<typeof Minimatch>(() => require('minimatch')),
  split2: once<typeof Split2>(() => require('split2')),
};
