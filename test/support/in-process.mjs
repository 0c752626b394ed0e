// Runs a command inside the test's own process, where each of its file-system calls can be
// watched or failed. This is a hundred times as fast as starting Node.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import { lackedBy, Sandbox } from './sandbox.mjs';

const require = createRequire(import.meta.url);
const host = require('../../dist/lib/base/host.js');
const { callCommand } = require('../../dist/lib/cli/main.js');
const { disk } = require('../../dist/lib/disk/calls.js');

const STDIN_CHUNK = 4099;

export function commandNamed(name) {
  const part = (file) => require(`../../dist/lib/cli/commands/${name}/${file}.js`);
  const title = name[0].toUpperCase() + name.slice(1);
  return {
    table: part('flags')[`${name}Table`],
    request: part('request')[`read${title}`],
    execute: part('execute')[`execute${title}`],
  };
}

export function systemError(code, syscall) {
  return Object.assign(new Error(`${code}: injected`), {
    code,
    errno: -constants.errno[code],
    syscall,
  });
}

/** Puts `around` between the commands and the disk, and returns the way back. */
function interceptDisk(around) {
  const real = { ...disk };
  for (const name of Object.keys(real)) disk[name] = (...args) => around(name, args, real[name]);
  for (const name of ['read', 'write', 'fsync']) {
    disk[`${name}Async`] = (...args) => {
      const done = args.pop();
      setImmediate(() => {
        let result;
        try {
          result = disk[name](...args);
        } catch (error) {
          return done(error);
        }
        done(null, result);
      });
    };
  }
  return () => Object.assign(disk, real);
}

/**
 * Gives what `Sandbox.sh` would. `intercept({ name, args, proceed, kill })` stands in for each call
 * about the sandbox. After `kill`, no further call takes effect, and the descriptors are closed.
 * The operand `-` reads `input`.
 */
export async function call(
  box,
  line,
  { intercept = ({ proceed }) => proceed(), batchFiles, scans, cwd = '.', input } = {},
) {
  const [name, ...argv] = typeof line === 'string' ? line.split(' ') : line;
  const command = commandNamed(name);
  const printed = { 1: '', 2: '' };
  const open = new Set();
  let killed = false;
  let probes = 0;

  const restoreDisk = interceptDisk((name, args, real) => {
    const [subject] = args;
    // Finding out the limit on descriptors would take most of the time.
    if (subject === '/dev/null' && ++probes > 40) throw systemError('EMFILE', name);
    if (killed && name !== 'close') throw systemError('EIO', name);
    if (name === 'write' && subject in printed) {
      printed[subject] += args[1].toString('latin1', args[2], args[2] + args[3]);
      return args[3];
    }
    if (name === 'read' && subject === 0 && input !== undefined) {
      const size = args[1].write(input.slice(0, Math.min(args[3], STDIN_CHUNK)), args[2], 'latin1');
      input = input.slice(size);
      return size;
    }
    if (typeof subject === 'number' ? !open.has(subject) : /^\/(dev\/null|proc)/.test(subject))
      return real(...args);
    const proceed = () => {
      if (name === 'close') open.delete(subject);
      // No power is cut here, so a sync would only cost time.
      const result = name === 'fsync' ? undefined : real(...args);
      if (name === 'open') open.add(result);
      return result;
    };
    return intercept({ name, args, proceed, kill: () => (killed = true) });
  });
  const request = (args) => {
    const made = command.request(args);
    for (const settings of [made.change?.editing, made.editing, made.counting, made])
      Object.assign(settings ?? {}, { batchFiles, scans });
    return made;
  };
  const before = { cwd: process.cwd(), env: process.env, isRunning: host.isRunning };
  process.env = { ...box.options.env };
  process.chdir(`${box.dir}/${cwd}`);
  // Every earlier call has ended, although the process that it names lives on.
  host.isRunning = () => false;
  try {
    const code = await callCommand({ ...command, request }, argv);
    const text = (fd) => printed[fd].replaceAll(box.dir, '.');
    return { code: killed ? 'SIGKILL' : code, out: text(1), err: text(2) };
  } finally {
    restoreDisk();
    for (const fd of open) fs.closeSync(fd);
    process.chdir(before.cwd);
    process.env = before.env;
    host.isRunning = before.isRunning;
  }
}

const take = (box, step) => (typeof step === 'function' ? step(box) : call(box, step));

function assertCode({ code, err }, wanted) {
  if (code !== wanted) throw new Error(`a step ended with ${code}, and not ${wanted}: ${err}`);
}

/** Like `call`, for a step of a set-up: it throws unless the command succeeds. */
export async function setUp(box, line, options) {
  assertCode(await call(box, line, options), 0);
}

/** A step among the `calls` of a case that is meant to fail with `code`. */
export function endingWith(code, step) {
  return async (box) => assertCode(await take(box, step), code);
}

/** An `intercept` that gives call number `at` a fault: an errno, a `SHORT` count, or a `KILL` after it. */
export function faulty({ fault, at, always = {}, log = [] }) {
  return ({ name, args, proceed, kill }) => {
    const now = log.push(name) === at ? fault : always[name];
    if (now === 'KILL') kill();
    else if (now === 'SHORT') args[3] = Math.ceil(args[3] / 2);
    else if (now) {
      // As in the system, a descriptor is gone even if its close fails.
      if (name === 'close') proceed();
      throw systemError(now, name);
    }
    return proceed();
  };
}

/** Like `cases` in sandbox.mjs, for a list of `calls` that need no shell. `out`, `err` and `code` are of the last; all others must succeed. */
export function callCases(t, table, defaults = {}) {
  for (const [name, given] of Object.entries(table)) {
    const { files, calls, out, err, code = 0, after, skip } = { ...defaults, ...given };
    t.test(name, { skip: skip || lackedBy(files) }, async (t) => {
      const box = new Sandbox(files, { inMemory: true });
      let result;
      for (const step of calls) {
        if (result?.code) assertCode(result, 0);
        result = await take(box, step);
      }
      t.equal(result.code, code, 'exit code', { stderr: result.err });
      for (const [found, wanted] of [
        [result.out, out],
        [result.err, err],
      ])
        if (wanted !== undefined) t[wanted instanceof RegExp ? 'match' : 'equal'](found, wanted);
      if (after) t.strictSame(box.files(), after === 'unchanged' ? files : after, 'files');
      box.remove();
    });
  }
}
