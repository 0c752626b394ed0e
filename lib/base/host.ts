// What the library needs to know of its own process and user: which process it is, whether another one
// still runs, and the environment. Outside cli/, only this file, lazy.ts, platform.ts and disk/calls.ts use `process`.
import { readFileSync, readlinkSync } from 'node:fs';
import { attempt, errno, ioError } from './errors.js';
import * as load from './lazy.js';
import { joinPath, toBytePath, type BytePath } from './paths.js';

/** Tells one process from any other, also after its number has been used again. */
export interface ProcessMark {
  readonly host: string;
  readonly pid: number;
  /** Its start time in /proc, or empty where there is no /proc. */
  readonly started: string;
  /** What Linux calls this boot of the machine, which all its containers share. */
  readonly boot?: string;
  /** The PID namespace, outside which `pid` means nothing. */
  readonly namespace?: string;
  /** Whether the process holds the kernel's lock on the file in which this mark is written. */
  readonly flock?: boolean;
}

function statusOf(pid: number | 'self'): { state?: string; started?: string } {
  const line = attempt(() => readFileSync(`/proc/${pid}/stat`, 'latin1'));
  const fields = line?.slice(line.lastIndexOf(')') + 2).split(' ') ?? [];
  return { state: fields[0], started: fields[19] };
}

let own: ProcessMark | undefined;

export function thisProcess(): ProcessMark {
  return (own ??= {
    host: load.os().hostname(),
    pid: process.pid,
    started: statusOf('self').started ?? '',
    boot: attempt(() => readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').trim()),
    namespace: attempt(() => readlinkSync('/proc/self/ns/pid')),
  });
}

export function userId(): number | undefined {
  return process.geteuid?.();
}

/** Whether this process may give a file to that group. */
export function mayUseGroup(gid: number): boolean {
  return userId() === 0 || (process.getgroups?.().includes(gid) ?? true);
}

/** Whether the process is known to have run on this very kernel, since it last booted. */
export function sharesKernel({ boot }: ProcessMark): boolean {
  return boot !== undefined && boot === thisProcess().boot;
}

export function isProcessMark(value: unknown): value is ProcessMark {
  const { host, pid = 0, started } = (value ?? {}) as Partial<ProcessMark>;
  return (
    typeof host === 'string' && typeof started === 'string' && Number.isInteger(pid) && pid > 0
  );
}

/** Undefined for a process on another machine, or in another container. */
export function isRunning(mark: ProcessMark): boolean | undefined {
  const self = thisProcess();
  const { host, pid, started, boot = self.boot, namespace = self.namespace } = mark;
  if (host !== self.host && !sharesKernel(mark)) return undefined;
  if (boot !== self.boot) return false;
  if (namespace !== self.namespace) return undefined;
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

export function processArguments(): string[] {
  return process.argv.slice(2);
}

/** A variable of the environment, as it is. */
export function environment(): NodeJS.ProcessEnv {
  return process.env;
}

function environmentVariable(name: string): string | undefined {
  return Object.hasOwn(process.env, name) ? process.env[name] : undefined;
}

/** A variable of the environment, as a path. */
export function variable(name: string): BytePath | undefined {
  const value = environmentVariable(name);
  return value === undefined ? undefined : toBytePath(value);
}

export function homeDirectory(): BytePath {
  try {
    return toBytePath(process.env.HOME || load.os().homedir());
  } catch (cause) {
    throw ioError(
      () => 'this user has no home directory; set HOME, or for the undo journal XDG_STATE_HOME',
      cause,
    );
  }
}

/** An XDG base directory. The specification says to ignore a relative one. */
export function xdgDirectory(variable: string, belowHome: string): BytePath {
  const value = toBytePath(process.env[variable] ?? '');
  return value.startsWith('/') ? value : joinPath(homeDirectory(), belowHome);
}

export function emitWarning(message: string): void {
  process.emitWarning(message, 'MulchWarning');
}
