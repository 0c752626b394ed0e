// Preloaded into a command to make its file-system calls misbehave. Only calls about $HOME count.
//   FAULT, FAULT_AT   an errno, SHORT or KILL, and the number of the call that gets it
//   FAULT_CALL        in place of FAULT_AT: the first call of this name gets it
//   FAULT_LOG         a file that gets the name of each call
//   FAULT_ALWAYS      call=errno pairs, separated by commas, that fail every time
//   FAULT_SCRIPT      a shell script to run just before the first call named FAULT_BEFORE
const { execSync } = require('node:child_process');
const fs = require('node:fs');
const { constants } = require('node:os');

const {
  FAULT,
  FAULT_AT,
  FAULT_CALL,
  FAULT_LOG,
  FAULT_ALWAYS = '',
  FAULT_SCRIPT,
  FAULT_BEFORE,
  HOME,
} = process.env;
const always = Object.fromEntries(FAULT_ALWAYS.split(',').map((pair) => pair.split('=')));
const CALLS =
  'open close read write fsync fstat lstat stat access rename link unlink readdir readFile mkdir rmdir fchmod fchown futimes ftruncate'.split(
    ' ',
  );
const ours = new Set();
const log = [];
let inside = false;
let scriptRan = false;

function failure(code, syscall) {
  return Object.assign(new Error(`${code}: injected`), {
    code,
    errno: -constants.errno[code],
    syscall,
  });
}

function wrap(name, real) {
  return (...args) => {
    const [subject] = args;
    const counts =
      typeof subject === 'number'
        ? ours.has(subject)
        : String(subject).startsWith(HOME) || !String(subject).startsWith('/');
    if (inside || !counts) return real(...args);
    inside = true;
    try {
      if (name === FAULT_BEFORE && !scriptRan) {
        scriptRan = true;
        execSync(FAULT_SCRIPT, { env: { ...process.env, NODE_OPTIONS: '' } });
      }
      const isFirstNamed = name === FAULT_CALL && !log.includes(name);
      const fault = log.push(name) === Number(FAULT_AT) || isFirstNamed ? FAULT : always[name];
      if (name === 'close') ours.delete(subject);
      if (fault === 'SHORT') args[3] = Math.ceil(args[3] / 2);
      else if (fault && fault !== 'KILL') {
        // As in the system, a descriptor is gone even if its close fails.
        if (name === 'close') real(...args);
        throw failure(fault, name);
      }
      try {
        const result = real(...args);
        if (name === 'open') ours.add(result);
        return result;
      } finally {
        if (fault === 'KILL') process.kill(process.pid, 'SIGKILL');
      }
    } finally {
      inside = false;
    }
  };
}

const { appendFileSync } = fs;
for (const name of CALLS) fs[`${name}Sync`] = wrap(name, fs[`${name}Sync`]);
fs.realpathSync.native = wrap('realpath', fs.realpathSync.native);
fs.fsync = (fd, done) => {
  try {
    fs.fsyncSync(fd);
    setImmediate(done, null);
  } catch (error) {
    setImmediate(done, error);
  }
};
if (FAULT_LOG) {
  process.on('exit', () => {
    inside = true;
    appendFileSync(FAULT_LOG, log.join('\n'));
  });
}
