// Knows a file, a symlink or a whole directory by its content, also after git or `cp` has made it anew.
import { attempt, tries } from '../base/errors.js';
import { MIB } from '../base/limits.js';
import { joinPath, native, type BytePath } from '../base/paths.js';
import type { Yielder } from '../base/scheduling.js';
import { constants, disk } from './calls.js';
import { contentOf, newHash, openRegular } from './content.js';
import { withDescriptor } from './descriptor.js';
import { inodeOf, statsAt, type Stats } from './metadata.js';

// A rename must not take as long as reading a huge file. Its size and its ends tell it well enough.
const LARGEST_READ_WHOLE = 16 * MIB;
const END_BYTES = MIB;

function digestOfFile(fd: number, size: number): string {
  const hash = newHash();
  const isWhole = size <= LARGEST_READ_WHOLE;
  if (!isWhole) hash.update(`${size} `);
  for (const start of isWhole ? [0] : [0, size - END_BYTES])
    for (const bytes of contentOf(fd, start, isWhole ? size : start + END_BYTES))
      hash.update(bytes);
  return hash.digest('hex');
}

/** Whether the digest of this entry leaves out nothing of its own content. */
export function isDigestedWhole(path: BytePath): boolean {
  const stats = statsAt(path);
  if (!stats?.isFile())
    return stats !== undefined && (stats.isDirectory() || stats.isSymbolicLink());
  return stats.size <= LARGEST_READ_WHOLE && tries(() => disk.access(native(path), constants.R_OK));
}

export class Digests {
  /** Files are read once, although each directory above them asks again. */
  private readonly known = new Map<string, string>();

  /** The entries of a directory whose names `areIgnored` are no part of its content. */
  constructor(
    private readonly areIgnored: (name: BytePath) => boolean,
    private readonly yielder: Yielder,
  ) {}

  /** Undefined for an entry that is missing or cannot be read. That of a small file is its SHA-256. */
  async of(path: BytePath): Promise<string | undefined> {
    if (this.yielder.isDue) await this.yielder.yieldToEventLoop();
    const stats = attempt(() => statsAt(path));
    if (!stats?.isDirectory()) return stats && attempt(() => this.ofLeaf(path, stats));
    const names = attempt(() => disk.readdir(native(path), 'latin1') as BytePath[]);
    if (!names) return undefined;
    const hash = newHash().update('directory');
    for (const name of names.filter((name) => !this.areIgnored(name)).sort())
      hash.update(`/${name}/${await this.of(joinPath(path, name))}`, 'latin1');
    return hash.digest('hex');
  }

  private ofLeaf(path: BytePath, stats: Stats): string | undefined {
    if (stats.isSymbolicLink())
      return newHash()
        .update('symlink')
        .update(disk.readlink(native(path), 'buffer'))
        .digest('hex');
    if (!stats.isFile()) return undefined;
    const key = `${inodeOf(stats)} ${stats.size} ${stats.ctimeNs}`;
    const digest =
      this.known.get(key) ??
      withDescriptor(openRegular(path), (fd) => digestOfFile(fd, Number(stats.size)));
    this.known.set(key, digest);
    return digest;
  }
}
