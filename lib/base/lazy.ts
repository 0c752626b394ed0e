/* eslint-disable @typescript-eslint/no-require-imports --
   Each of these costs start-up time, so it loads on first use; import() would make its callers async. */
import type * as ChildProcess from 'node:child_process';
import type * as Crypto from 'node:crypto';
import type * as Os from 'node:os';
import type * as Tty from 'node:tty';
import type * as Url from 'node:url';
import type * as V8 from 'node:v8';
import type * as Vm from 'node:vm';
import type * as WorkerThreads from 'node:worker_threads';
import type * as Regexpp from '@eslint-community/regexpp';
import type * as CsvParse from 'csv-parse/sync';
import type * as Diff from 'diff';
import type * as Iconv from 'iconv-lite';
import type * as Koffi from 'koffi';
import type * as Minimatch from 'minimatch';
import type Split2 from 'split2';
import type Yargs from 'yargs';

export const childProcess = (): typeof ChildProcess =>
  process.getBuiltinModule('node:child_process');
export const crypto = (): typeof Crypto => process.getBuiltinModule('node:crypto');
export const os = (): typeof Os => process.getBuiltinModule('node:os');
export const tty = (): typeof Tty => process.getBuiltinModule('node:tty');
export const url = (): typeof Url => process.getBuiltinModule('node:url');
export const v8 = (): typeof V8 => process.getBuiltinModule('node:v8');
export const vm = (): typeof Vm => process.getBuiltinModule('node:vm');
export const workerThreads = (): typeof WorkerThreads =>
  process.getBuiltinModule('node:worker_threads');
export const csvParse = (): typeof CsvParse => require('csv-parse/sync') as typeof CsvParse;
export const diff = (): typeof Diff => require('diff') as typeof Diff;
export const minimatch = (): typeof Minimatch => require('minimatch') as typeof Minimatch;
export const regexpp = (): typeof Regexpp => require('@eslint-community/regexpp') as typeof Regexpp;
export const split2 = (): typeof Split2 => require('split2') as typeof Split2;
export const yargs = (): typeof Yargs => require('yargs') as typeof Yargs;

let codePages: typeof Iconv | undefined;

/** In a bundle that is an ES module, this package's own `require` of Node's modules looks for a global one. */
export function iconv(): typeof Iconv {
  if (codePages) return codePages;
  const host: { require?: unknown } = globalThis;
  const lacksRequire = !('require' in host);
  if (lacksRequire) host.require = (name: string): unknown => process.getBuiltinModule(name);
  try {
    codePages = require('iconv-lite') as typeof Iconv;
    codePages.encodingExists('latin1');
    return codePages;
  } finally {
    if (lacksRequire) delete host.require;
  }
}

let loadedKoffi: unknown;

/**
 * A bundler cannot take in a package that loads native code from its own folder, so it must not see this
 * one. A bundle looks for it beside itself.
 */
export function koffi(): typeof Koffi {
  const place =
    typeof __dirname === 'string'
      ? `${__dirname}/.js`
      : (process.argv[1] ?? `${process.cwd()}/.js`);
  loadedKoffi ??= process.getBuiltinModule('node:module').createRequire(place)('koffi');
  return loadedKoffi as typeof Koffi;
}
