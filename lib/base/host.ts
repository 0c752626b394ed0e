// What the library needs to know of its own process; nothing else outside cli/ touches `process`.
import fs from 'node:fs';
import { attempt, errno } from './errors.js';
import * as load from './lazy.js';
import { joinPath, toBytePath, type BytePath } from './paths.js';

/** Tells one process from any other, also after its number has been used again. */
export interface ProcessMark {
  readonly host: string;
  readonly pid: number;
  /** Its start time in /proc, or empty where there is no /proc. */
  readonly started: string;
}

function statusOf(pid: number): { state?: string; started?: string } {
  const line = attempt(() => fs.readFileSync(`/proc/${pid}/stat`, 'latin1'));
  const fields = line?.slice(line.lastIndexOf(')') + 2).split(' ') ?? [];
  return { state: fields[0], started: fields[19] };
}

let own: ProcessMark | undefined;

export function thisProcess(): ProcessMark {
  const { pid } = process;
  return (own ??= { host: load.os().hostname(), pid, started: statusOf(pid).started ?? '' });
}

export function isProcessMark(value: unknown): value is ProcessMark {
  const { host, pid = 0, started } = (value ?? {}) as Partial<ProcessMark>;
  return (
    typeof host === 'string' && typeof started === 'string' && Number.isInteger(pid) && pid > 0
  );
}

/** Undefined for a process on another machine. */
export function isRunning({ host, pid, started }: ProcessMark): boolean | undefined {
  if (host !== thisProcess().host) return undefined;
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (errno(error) !== 'EPERM') return false;
  }
  const now = statusOf(pid);
  return (
    now.state !== 'Z' && (started === '' || now.started === undefined || now.started === started)
  );
}

export function homeDirectory(): BytePath {
  return toBytePath(process.env.HOME || load.os().homedir());
}

/** An XDG base directory. The specification says to ignore a relative one. */
export function xdgDirectory(variable: string, belowHome: string): BytePath {
  const value = process.env[variable];
  return value?.startsWith('/') ? toBytePath(value) : joinPath(homeDirectory(), belowHome);
}
