// Records what a command does to the disk, and builds the states that a power cut could leave.
// A file's data lasts only once the file is synced, and a name only once its directory is.
// Of what is not synced, any part may have reached the disk, in any order.
import fs from 'node:fs';
import path from 'node:path';
import { seeded } from './drive.mjs';
import { call } from './in-process.mjs';

const DIRECTORY = 'directory';

/** Every name below `root`. A file is an object that all its hard links share. */
function scan(root) {
  const inodes = new Map();
  const names = new Map();
  for (const name of fs.readdirSync(root, { recursive: true }).map((name) => `${root}/${name}`)) {
    const stats = fs.lstatSync(name);
    const data = stats.isFile() && { bytes: fs.readFileSync(name), mtimeMs: stats.mtimeMs };
    if (data && !inodes.has(stats.ino)) inodes.set(stats.ino, { synced: data, latest: data });
    names.set(name, data ? inodes.get(stats.ino) : DIRECTORY);
  }
  return names;
}

/** Runs the command, and returns the disk as it is after each call that changes anything. */
export async function record(box, line, options) {
  const start = scan(box.home);
  const names = new Map(start);
  const files = new Set([...start.values()].filter((file) => file !== DIRECTORY));
  const opened = new Map();
  const changes = [];
  const moments = [];
  const change = (...entries) => {
    for (const [name, file] of entries) names.set(name, file);
    changes.push({ entries, directory: path.dirname(entries.at(-1)[0]), isSynced: false });
  };
  const effects = {
    open([name, flags], fd) {
      if (flags === 'wx') {
        const empty = { bytes: Buffer.alloc(0), mtimeMs: Date.now() };
        change([name, { synced: empty, latest: empty }]);
        files.add(names.get(name));
      }
      opened.set(fd, { name, file: names.get(name) });
      return flags === 'wx';
    },
    write([fd]) {
      const bytes = fs.readFileSync(`/proc/self/fd/${fd}`);
      opened.get(fd).file.latest = { bytes, mtimeMs: fs.fstatSync(fd).mtimeMs };
    },
    fsync([fd]) {
      const { name, file = DIRECTORY } = opened.get(fd);
      if (file !== DIRECTORY) file.synced = file.latest;
      else for (const entry of changes) entry.isSynced ||= entry.directory === name;
    },
    link: ([from, to]) => change([to, names.get(from)]),
    rename: ([from, to]) => change([from, undefined], [to, names.get(from)]),
    unlink: ([name]) => change([name, undefined]),
    mkdir: ([name]) => names.get(name) !== DIRECTORY && change([name, DIRECTORY]),
  };
  Object.assign(effects, {
    ftruncate: effects.write,
    futimens: effects.write,
    renameNoReplace: effects.rename,
    rmdir: effects.unlink,
  });
  const intercept = (step) => {
    const result = options.intercept ? options.intercept(step) : step.proceed();
    if (effects[step.name] && effects[step.name](step.args, result) !== false) {
      const data = new Map([...files].map((file) => [file, { ...file }]));
      moments.push({ start, data, changes: changes.map((entry) => ({ ...entry })) });
    }
    return result;
  };
  return { ...(await call(box, line, { ...options, intercept })), moments };
}

/** None of the unsynced names, all of them, each alone, all but each, and some at random. */
function* survivors(unsynced, random) {
  yield* [[], unsynced];
  for (const entry of unsynced) yield* [[entry], unsynced.filter((other) => other !== entry)];
  for (let round = 0; round < 4; round++) yield unsynced.filter(() => random(2));
}

/** Each state is a list of a path and what it names. No state comes twice. */
export function* statesAfterCuts(moments) {
  const random = seeded(1);
  const seen = new Set();
  for (const { start, data, changes } of moments) {
    for (const kept of survivors(
      changes.filter(({ isSynced }) => !isSynced),
      random,
    )) {
      const names = new Map(start);
      for (const change of changes)
        if (change.isSynced || kept.includes(change))
          for (const [name, file] of change.entries) names.set(name, file);
      for (const version of ['synced', 'latest']) {
        const state = [...names]
          .filter(([, file]) => file)
          .sort(([a], [b]) => (a < b ? -1 : 1))
          .map(([name, file]) => ({ name, file, ...data.get(file)?.[version] }));
        const key = state.map(({ name, bytes }) => `${name} ${bytes}`).join();
        if (!seen.has(key)) yield state;
        seen.add(key);
      }
    }
  }
}

/** Puts a state into the sandbox, as found after a reboot. The directories of the site keep their inodes. */
export function restoreState(box, state) {
  fs.rmSync(`${box.home}/state`, { recursive: true, force: true });
  for (const name of Object.keys(box.files())) fs.unlinkSync(box.path(name));
  const written = new Map();
  for (const { name, file, bytes, mtimeMs } of state) {
    if (!fs.existsSync(path.dirname(name))) continue;
    if (file === DIRECTORY) {
      fs.mkdirSync(name, { recursive: true });
    } else if (written.has(file)) {
      fs.linkSync(written.get(file), name);
    } else {
      fs.writeFileSync(name, String(bytes).replace(/"boot":"[^"]*"/, '"boot":"an earlier one"'));
      fs.utimesSync(name, mtimeMs / 1000, (Math.floor(mtimeMs) + 0.5) / 1000);
      written.set(file, name);
    }
  }
}
