// A scratch folder in which the built commands run as a user's shell would run them.
import { isUtf8 } from 'node:buffer';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const ROOT = path.resolve(import.meta.dirname, '../..');
export const COMMANDS = Object.keys(JSON.parse(fs.readFileSync(`${ROOT}/package.json`)).bin);
export const IS_ROOT = process.getuid() === 0;
/** Put before a command, this lets the variables of fault.cjs act on it. */
export const PRELOAD = `NODE_OPTIONS="--require ${ROOT}/test/support/fault.cjs"`;
/** For tests of the bundles themselves, which the build for `npm run coverage` does not have. */
export const WITHOUT_BUNDLES = !fs.existsSync(`${ROOT}/dist/commands`) && 'needs the bundles';
/** Set by slow/disks/overlay.test.mjs, for tests that it runs in a mount namespace of their own. */
export const ON_OVERLAY = Boolean(process.env.MULCH_TEST_OVERLAY);
/** A reason to skip a test that mounts file systems. */
export const WITHOUT_MOUNTS =
  spawnSync('unshare', ['-m', 'mount', '-t', 'tmpfs', 'tmpfs', os.tmpdir()]).status !== 0 &&
  'needs unshare -m';
const NOBODY = 65534;

const COVERAGE = process.env.NODE_V8_COVERAGE;

function scratchIn(folder) {
  const scratch = fs.realpathSync(fs.mkdtempSync(path.join(folder, 'mulch-test-')));
  fs.chmodSync(scratch, 0o755);
  process.on('exit', () => spawnSync('sh', ['-c', 'chmod -R u+rwx "$0"; rm -rf "$0"', scratch]));
  return scratch;
}

const base = scratchIn(os.tmpdir());
/** On another file system than the sandboxes, and a faster one, if the machine has such. */
export const IN_MEMORY = fs.existsSync('/dev/shm') ? scratchIn('/dev/shm') : undefined;

function canHold(...names) {
  const folder = fs.mkdtempSync(`${base}/names-`);
  try {
    for (const name of names) fs.writeFileSync(Buffer.from(`${folder}/${name}`, 'latin1'), '');
  } catch (error) {
    if (error.code !== 'EILSEQ') throw error;
  }
  return fs.readdirSync(folder).length === names.length;
}

/** Reasons to skip a test on a system such as macOS. */
export const WITHOUT_RAW_NAMES =
  !canHold('\xff') && 'needs a disk that takes names which are not UTF-8';
export const WITHOUT_LETTER_CASE = !canHold('a', 'A') && 'needs a disk that tells a from A';

/** What a case shows that it needs, and this system lacks. */
export function lackedBy(files = {}, script = '') {
  const names = Object.keys(files);
  const special = /\/dev\/full|\/proc\b/.exec(script)?.[0];
  const hasRawName =
    names.some((name) => !isUtf8(Buffer.from(name, 'latin1'))) ||
    /\$'[^']*\\(x[89a-f]|[23]\d\d)/i.test(script);
  return (
    (special && !fs.existsSync(special) && `needs ${special}`) ||
    (hasRawName && WITHOUT_RAW_NAMES) ||
    (new Set(names.map((name) => name.toLowerCase())).size < names.length && WITHOUT_LETTER_CASE)
  );
}

function linkCommands(folder, from) {
  fs.mkdirSync(folder);
  for (const name of COMMANDS) fs.symlinkSync(`${from}/${name}.js`, `${folder}/${name}`);
  fs.symlinkSync(process.execPath, `${folder}/node`);
  return folder;
}

const bin = linkCommands(`${base}/bin`, `${ROOT}/dist/bin`);
let publicBin;

/** The folders in node_modules that a user's install has too. */
function runtimePackages() {
  const { packages } = JSON.parse(fs.readFileSync(`${ROOT}/package-lock.json`));
  return Object.keys(packages).filter(
    (folder) => folder !== '' && !packages[folder].dev && fs.existsSync(`${ROOT}/${folder}`),
  );
}

/** The checkout, and Node itself, may lie where another user cannot reach them. */
function binForNobody() {
  if (publicBin) return publicBin;
  fs.cpSync(`${ROOT}/dist`, `${base}/copy`, { recursive: true });
  for (const folder of runtimePackages())
    fs.cpSync(`${ROOT}/${folder}`, `${base}/${folder}`, { recursive: true });
  publicBin = linkCommands(`${base}/public-bin`, `${base}/copy/bin`);
  if (spawnSync(process.execPath, ['-v'], { uid: NOBODY, cwd: base }).status !== 0) {
    fs.rmSync(`${publicBin}/node`);
    fs.copyFileSync(process.execPath, `${publicBin}/node`);
  }
  return publicBin;
}

/**
 * Notes each step of a script that fails and is then passed over. `set -e` would not do: a set-up that
 * stops with exit code 2 would pass for the refusal that the test expects. A step may fail if it is
 * the last one, if it is a condition, or if the next one reads its status. `refused COMMAND` is a step
 * that must end with exit code 2.
 */
const noteFailedSteps = (file) => String.raw`set -ET
failed_step=
refused() { "$@" && return 1; (($? == 2)); }
judge_step() {
  [[ $1 == *'$?'* || $1 == *PIPESTATUS* || $1 == "$failed_step" ]] || echo "$failed_step" >> ${file}
  [[ $1 == "$failed_step" ]] || failed_step=
}
trap 'failed_step=$BASH_COMMAND' ERR
trap '[[ -z $failed_step ]] || judge_step "$BASH_COMMAND"' DEBUG
`;

/** Bytes from a string that has one character for each. */
export const bytes = (text) => Buffer.from(text, 'latin1');
export const hex = (digits) => Buffer.from(digits.replaceAll(' ', ''), 'hex');
/** Text as the helpers here return it: its UTF-8, one character for each byte. */
export const utf8 = (text) => Buffer.from(text).toString('latin1');

const sharedVariables = {};

/** For a file of tests that look at backups where they are easy to see. */
export function keepBackupsBeside() {
  sharedVariables.MULCH_BACKUP = 'beside';
}

export class Sandbox {
  /** Names and contents are one character for each byte. A name that ends in `/` is a directory. */
  constructor(files = {}, { unprivileged = false, inMemory = false } = {}) {
    this.home = fs.mkdtempSync(`${(inMemory && !ON_OVERLAY && IN_MEMORY) || base}/box-`);
    this.dir = `${this.home}/work`;
    fs.mkdirSync(this.dir);
    fs.mkdirSync(`${this.home}/tmp`);
    for (const [name, content] of Object.entries(files)) this.write(name, content);
    const asNobody = unprivileged && IS_ROOT;
    if (asNobody) spawnSync('chown', ['-R', `${NOBODY}:${NOBODY}`, this.home]);
    if (ON_OVERLAY) this.#moveToLowerLayer();
    this.options = {
      cwd: this.dir,
      env: {
        PATH: `${asNobody ? binForNobody() : bin}:${process.env.PATH}`,
        HOME: this.home,
        TMPDIR: `${this.home}/tmp`,
        XDG_STATE_HOME: `${this.home}/state`,
        // One code cache for all sandboxes keeps their commands quick, and their homes clean.
        XDG_CACHE_HOME: `${base}/cache`,
        LC_ALL: 'C',
        OTHER_DISK: `${IN_MEMORY}/${path.basename(this.home)}`,
        TZ: 'UTC',
        TERM: 'xterm',
        ...sharedVariables,
        ...(COVERAGE && !asNobody && { NODE_V8_COVERAGE: COVERAGE }),
      },
      ...(asNobody && { uid: NOBODY, gid: NOBODY }),
    };
  }

  /** As in a container, whose files all start in the image. */
  #moveToLowerLayer() {
    const { home } = this;
    fs.renameSync(home, `${home}.lower`);
    for (const suffix of ['', '.upper', '.work']) fs.mkdirSync(home + suffix);
    const { uid, gid } = fs.statSync(`${home}.lower`);
    fs.chownSync(`${home}.upper`, uid, gid);
    const layers = `lowerdir=${home}.lower,upperdir=${home}.upper,workdir=${home}.work,redirect_dir=off`;
    execFileSync('mount', ['-t', 'overlay', 'overlay', '-o', layers, home]);
  }

  remove() {
    if (ON_OVERLAY) return void execFileSync('umount', ['--lazy', this.home]);
    fs.rmSync(this.home, { recursive: true });
  }

  path(name) {
    return bytes(`${this.dir}/${name}`);
  }

  write(name, content) {
    fs.mkdirSync(this.path(name.replace(/[^/]*$/, '')), { recursive: true });
    if (!name.endsWith('/')) fs.writeFileSync(this.path(name), bytes(content));
  }

  read(name) {
    return fs.readFileSync(this.path(name), 'latin1');
  }

  stat(name) {
    return fs.lstatSync(this.path(name));
  }

  /** Every file with its content; a symlink as `-> target`. */
  files(below = '') {
    const entries = fs.readdirSync(this.path(below), 'latin1').flatMap((entry) => {
      const name = below + entry;
      const stats = this.stat(name);
      if (stats.isDirectory()) return Object.entries(this.files(`${name}/`));
      if (stats.isSymbolicLink()) return [[name, `-> ${fs.readlinkSync(this.path(name))}`]];
      return stats.isFile() ? [[name, this.read(name)]] : [];
    });
    return Object.fromEntries(entries);
  }

  journals() {
    const state = this.options.env.XDG_STATE_HOME;
    const names = fs.existsSync(state) ? fs.readdirSync(state, { recursive: true }) : [];
    return names.filter((name) => name.endsWith('.jsonl')).map((name) => `${state}/${name}`);
  }

  /** The contents of the backups in the store. */
  stored() {
    const store = `${this.options.env.XDG_STATE_HOME}/mulch/store`;
    const names = fs.existsSync(store) ? fs.readdirSync(store, { recursive: true }) : [];
    return names
      .filter((name) => name.includes('/'))
      .map((name) => fs.readFileSync(`${store}/${name}`, 'latin1'));
  }

  /** Runs a bash script, and throws if a step of its set-up fails. The sandbox's path reads as `.` in what it prints. */
  sh(script, input) {
    const failures = `${this.home}/failed-steps`;
    const result = spawnSync(
      'env',
      this.#isolated([
        'bash',
        '--norc',
        '-o',
        'pipefail',
        '-c',
        noteFailedSteps(failures) + script,
      ]),
      {
        ...this.options,
        input: input === undefined ? '' : bytes(input),
        maxBuffer: 1 << 28,
        timeout: 300_000,
      },
    );
    if (result.error && result.error.code !== 'EPIPE') throw result.error;
    if (fs.existsSync(failures))
      throw new Error(`a step failed: ${fs.readFileSync(failures)}${result.stderr}`);
    return this.#result(result.status, result.signal, result.stdout, result.stderr);
  }

  /** Runs a script that prepares a test, so that its last step must succeed too. Returns its stdout. */
  setUp(script) {
    const { code, out, err } = this.sh(script);
    if (code !== 0) throw new Error(`the set-up ended with ${code}: ${script}\n${err}`);
    return out;
  }

  /** Starts a command. `done` gives what `sh` would, and `until` waits for a condition. */
  start(command, env = {}) {
    const child = spawn('env', this.#isolated(command, env), this.options);
    const [out, err] = [[], []];
    child.stdout.on('data', (chunk) => out.push(chunk));
    child.stderr.on('data', (chunk) => err.push(chunk));
    child.stdin.on('error', () => {});
    child.out = () => Buffer.concat(out).toString('latin1');
    child.done = once(child, 'close').then(([code, signal]) =>
      this.#result(code, signal, Buffer.concat(out), Buffer.concat(err)),
    );
    return child;
  }

  /** Arguments for env(1). tap puts its loader into the environment of whatever a test spawns. */
  #isolated(command, more = {}) {
    const variables = Object.entries({ ...this.options.env, ...more });
    return ['-i', ...variables.map((pair) => pair.join('=')), ...command];
  }

  #result(code, signal, out, err) {
    const text = (output) => output.toString('latin1').replaceAll(this.dir, '.');
    return { code: code ?? signal, out: text(out), err: text(err) };
  }
}

export async function until(condition) {
  for (const start = Date.now(); !condition();) {
    if (Date.now() - start > 120_000) throw new Error(`never came true: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 2));
  }
}

/**
 * One test for each case: a script run among `files`, and what must come of it. `code` is 0 unless
 * given, `out` and `err` are exact text or a pattern, and `after` is every file that is then there.
 */
export function cases(t, table, defaults = {}) {
  for (const [name, given] of Object.entries(table)) {
    const {
      files,
      script,
      input,
      out,
      err,
      code = 0,
      after,
      unprivileged,
      inMemory,
      skip,
    } = { ...defaults, ...given };
    t.test(name, { skip: skip || lackedBy(files, script) }, async (t) => {
      const box = new Sandbox(files, { unprivileged, inMemory });
      const result = box.sh(script, input);
      const expect = (found, wanted, what) =>
        wanted instanceof RegExp ? t.match(found, wanted, what) : t.equal(found, wanted, what);
      t.equal(result.code, code, 'exit code', { stderr: result.err });
      if (out !== undefined) expect(result.out, out, 'stdout');
      if (err !== undefined) expect(result.err, err, 'stderr');
      if (after !== undefined)
        t.strictSame(box.files(), after === 'unchanged' ? files : after, 'files');
      t.notMatch(result.err, /^\s+at .*:\d+/m, 'no stack trace');
      if (inMemory) box.remove();
    });
  }
}

export function hasTool(name) {
  return spawnSync('sh', ['-c', `command -v ${name}`]).status === 0;
}

/** A reason to skip a test, when a tool that it needs is missing. */
export function without(...tools) {
  const missing = tools.find((name) => !hasTool(name));
  return missing && `needs ${missing}`;
}

/** A reason to skip a test in which the user moves a directory that was there from the start. */
export const MV_COPIES = ON_OVERLAY && 'on an overlay, mv makes a copy of such a directory';
