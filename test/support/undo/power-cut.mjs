// Records what a command does to the disk, and builds the states that a power cut could leave.
// A file's data lasts only once the file is synced, and a name only once its directory is.
// Of what is not synced, any part may have reached the disk, in any order.
import fs from 'node:fs';
import path from 'node:path';
import { seeded } from '../drive.mjs';
import { call } from '../in-process.mjs';

/**
 * Every entry below `root`, by its directory and its name. A directory is an object of its own, so
 * that it takes its content along when it is renamed. A file is an object that all its hard links share.
 */
function scan(root) {
  const top = { ino: fs.statSync(root).ino, isDirectory: true };
  const nodes = new Map();
  const names = new Map();
  const visit = (directory, at) => {
    for (const name of fs.readdirSync(at)) {
      const stats = fs.lstatSync(`${at}/${name}`);
      const data = stats.isFile() && {
        bytes: fs.readFileSync(`${at}/${name}`),
        mtimeMs: stats.mtimeMs,
      };
      if (!nodes.has(stats.ino))
        nodes.set(
          stats.ino,
          data ? { synced: data, latest: data } : { ino: stats.ino, isDirectory: true },
        );
      names.set(`${directory.ino}/${name}`, nodes.get(stats.ino));
      if (!data) visit(nodes.get(stats.ino), `${at}/${name}`);
    }
  };
  visit(top, root);
  return { top, names };
}

/** Runs the command, and returns the disk as it is after each call that changes anything. */
export async function record(box, line, options) {
  const { top, names: start } = scan(box.home);
  const names = new Map(start);
  const files = new Set([...start.values()].filter(({ isDirectory }) => !isDirectory));
  const opened = new Map();
  const changes = [];
  const moments = [];
  let madeDirectories = 0;
  const keyOf = (name) => `${nodeAt(path.dirname(name))?.ino}/${path.basename(name)}`;
  const nodeAt = (name) =>
    name === box.home ? top : name.startsWith(box.home) ? names.get(keyOf(name)) : undefined;
  const change = (...pairs) => {
    const entries = pairs.map(([name, node]) => [keyOf(name), node]);
    const directory = nodeAt(path.dirname(pairs.at(-1)[0]));
    for (const [key, node] of entries) names.set(key, node);
    changes.push({ entries, directory, isSynced: false });
  };

  const effects = {
    open([name, flags], fd) {
      if (flags === 'wx') {
        const empty = { bytes: Buffer.alloc(0), mtimeMs: Date.now() };
        change([name, { synced: empty, latest: empty }]);
        files.add(nodeAt(name));
      }
      opened.set(fd, nodeAt(name));
      return flags === 'wx';
    },
    write([fd]) {
      const bytes = fs.readFileSync(`/proc/self/fd/${fd}`);
      opened.get(fd).latest = { bytes, mtimeMs: fs.fstatSync(fd).mtimeMs };
    },
    fsync([fd]) {
      const node = opened.get(fd);
      if (node && !node.isDirectory) node.synced = node.latest;
      else for (const entry of changes) entry.isSynced ||= entry.directory === node;
    },
    link: ([from, to]) => change([to, nodeAt(from)]),
    rename: ([from, to]) => change([from, undefined], [to, nodeAt(from)]),
    unlink: ([name]) => change([name, undefined]),
    mkdir: ([name]) =>
      !nodeAt(name) && change([name, { ino: `new${++madeDirectories}`, isDirectory: true }]),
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
      moments.push({
        root: box.home,
        top,
        start,
        data,
        changes: changes.map((entry) => ({ ...entry })),
      });
    }
    return result;
  };
  return { ...(await call(box, line, { ...options, intercept })), moments };
}

/** The paths that can be reached from a directory, each with what it names, and a directory before its content. */
function pathsBelow(directory, at, names) {
  return [...names]
    .filter(([key, node]) => node && path.dirname(key) === String(directory.ino))
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .flatMap(([key, node]) => {
      const name = `${at}/${path.basename(key)}`;
      return [[name, node], ...(node.isDirectory ? pathsBelow(node, name, names) : [])];
    });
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
  for (const { root, top, start, data, changes } of moments) {
    for (const kept of survivors(
      changes.filter(({ isSynced }) => !isSynced),
      random,
    )) {
      const names = new Map(start);
      for (const change of changes)
        if (change.isSynced || kept.includes(change))
          for (const [name, file] of change.entries) names.set(name, file);
      for (const version of ['synced', 'latest']) {
        const state = pathsBelow(top, root, names).map(([name, file]) => ({
          name,
          file,
          ...data.get(file)?.[version],
        }));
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
  const parked = fs.mkdtempSync(`${box.home}/parked-`);
  for (const name of fs.readdirSync(box.dir, { recursive: true }).sort().reverse())
    fs.renameSync(box.path(name), `${parked}/${box.stat(name).ino}`);
  const written = new Map();
  for (const { name, file, bytes, mtimeMs } of state) {
    if (file.isDirectory) {
      if (fs.existsSync(`${parked}/${file.ino}`)) fs.renameSync(`${parked}/${file.ino}`, name);
      else fs.mkdirSync(name, { recursive: true });
    } else if (written.has(file)) {
      fs.linkSync(written.get(file), name);
    } else {
      fs.writeFileSync(name, String(bytes).replace(/"boot":"[^"]*"/, '"boot":"an earlier one"'));
      fs.utimesSync(name, mtimeMs / 1000, (Math.floor(mtimeMs) + 0.5) / 1000);
      written.set(file, name);
    }
  }
  fs.rmSync(parked, { recursive: true });
}
