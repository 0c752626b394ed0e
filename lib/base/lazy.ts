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
import type Ignore from 'ignore';
import type * as Koffi from 'koffi';
import type * as Minimatch from 'minimatch';
import type Split2 from 'split2';
import type Yargs from 'yargs';

export const childProcess = (): typeof ChildProcess =>
  require('node:child_process') as typeof ChildProcess;
export const crypto = (): typeof Crypto => require('node:crypto') as typeof Crypto;
export const os = (): typeof Os => require('node:os') as typeof Os;
export const tty = (): typeof Tty => require('node:tty') as typeof Tty;
export const url = (): typeof Url => require('node:url') as typeof Url;
export const v8 = (): typeof V8 => require('node:v8') as typeof V8;
export const vm = (): typeof Vm => require('node:vm') as typeof Vm;
export const workerThreads = (): typeof WorkerThreads =>
  require('node:worker_threads') as typeof WorkerThreads;
export const csvParse = (): typeof CsvParse => require('csv-parse/sync') as typeof CsvParse;
export const diff = (): typeof Diff => require('diff') as typeof Diff;
export const iconv = (): typeof Iconv => require('iconv-lite') as typeof Iconv;
export const ignore = (): typeof Ignore => require('ignore') as typeof Ignore;
export const koffi = (): typeof Koffi => require('koffi') as typeof Koffi;
export const minimatch = (): typeof Minimatch => require('minimatch') as typeof Minimatch;
export const regexpp = (): typeof Regexpp => require('@eslint-community/regexpp') as typeof Regexpp;
export const split2 = (): typeof Split2 => require('split2') as typeof Split2;
export const yargs = (): typeof Yargs => require('yargs') as typeof Yargs;
