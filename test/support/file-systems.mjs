// File systems without times of birth, which a test mounts in a namespace of its own.
import fs from 'node:fs';
import { MV_COPIES, Sandbox, without, WITHOUT_MOUNTS } from './sandbox.mjs';

const probe = new Sandbox();
const { birthtimeMs } = fs.statSync(probe.dir);

/** A reason to skip a test that needs an entry to be known again after the user has changed it. */
export const WITHOUT_BIRTH = birthtimeMs === 0 && 'needs times of birth';
/** The same, for a test in which the user also moves a directory. */
export const CANNOT_FOLLOW = MV_COPIES || WITHOUT_BIRTH;

/** `mount` gives the commands that mount a new file system at `point`, with its data in `backing`. */
function kind(tools, mount) {
  // FUSE wants an empty mount point, which the tmpfs gives it.
  const wrap = (points, script, options = {}) => `unshare -m bash -eo pipefail <<'END'
    trap 'cd /; umount --lazy ${points.join(' ')}' EXIT
    ${points.map((point, index) => `mkdir -p ${point}; mount -t tmpfs tmpfs ${point}; ${mount(`~/backing-${index}`, point, options)}; chmod 1777 ${point}`).join('\n')}
    ${script}\nEND`;
  const skip =
    WITHOUT_MOUNTS ||
    without(...tools) ||
    (new Sandbox().sh(wrap(['~/m'], 'true')).code !== 0 && `${tools[0]} cannot be used here`);
  /** `wrap(points, script)` is a command that runs the script with such a file system at each point. */
  return { skip, wrap };
}

export const MOUNTS = {
  get 'ext4 with 128-byte inodes'() {
    return kind(
      ['mkfs.ext4'],
      (backing, point) =>
        `truncate -s 600M ${backing}; mkfs.ext4 -q -I 128 ${backing} &> /dev/null; mount -o loop,nobarrier ${backing} ${point}`,
    );
  },
  get bindfs() {
    return kind(
      ['bindfs'],
      (backing, point, { uncached }) =>
        `mkdir ${backing}; bindfs ${uncached ? '-o attr_timeout=0' : ''} ${backing} ${point}`,
    );
  },
};

/** The test files that are run again on other file systems. */
export const EDITING_TESTS = [
  'edit/in-place',
  'cli/restbak',
  'undo/renames',
  'undo/moves',
  'slow/undo/undo-runs',
  'slow/undo/after-git',
];
