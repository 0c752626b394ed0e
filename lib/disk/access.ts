// Who may do what with a file: its owner, group, mode, ACL and other extended attributes.
// They are copied in an order in which nobody, at any instant, gets more than the original gives.
import { ignoring, ioError, succeeds } from '../base/errors.js';
import { mayUseGroup, userId } from '../base/host.js';
import { native, type BytePath } from '../base/paths.js';
import { disk } from './calls.js';
import { withDescriptor } from './descriptor.js';
import { MACOS_ACL } from './libc.js';
import { statsOf, type Stats } from './metadata.js';
import { aclForNewOwners, POSIX_ACL } from './posix-acl.js';
import { WINDOWS_ACL } from './windows/windows.js';

export interface Access {
  readonly uid: number;
  readonly gid: number;
  readonly mode: number;
  /** The extended attributes by name, the ACL among them. A value is missing if it may not be read. */
  readonly attributes: ReadonlyMap<string, Buffer | undefined>;
}

export interface AccessCopied {
  readonly keptOwner: boolean;
  /** The attributes that this user, or this file system, cannot set. An ACL is never among them. */
  readonly lost: readonly string[];
}

// What a file system without owners or modes answers, or the system to a user who lacks the privilege.
const NOT_POSSIBLE = ['EPERM', 'EACCES', 'EINVAL', 'ENOTSUP', 'ENOSYS'];
const ACLS = [POSIX_ACL, 'system.nfs4_acl', MACOS_ACL, WINDOWS_ACL];
const SELINUX_LABEL = 'security.selinux';
// The system works these out from the content, so a copy of them would be wrong.
const CHECKSUMS = ['security.ima', 'security.evm'];
const NO_ATTRIBUTES: Access['attributes'] = new Map();

const ROOT = 0;
const SET_USER = 0o4000;
const SET_GROUP = 0o2000;
const GROUP = 0o070;
const OTHERS = 0o007;
const GROUP_AND_OTHERS = GROUP | OTHERS;
const PERMISSION_BITS = 0o7777;

function attributeNames(fd: number): string[] {
  return ignoring(['ENOTSUP', 'ENOSYS'], () => disk.flistxattr(fd)) ?? [];
}

export function accessOf(fd: number, { uid, gid, mode }: Stats): Access {
  const read = (name: string): [string, Buffer | undefined] => [
    name,
    ignoring(ACLS.includes(name) ? [] : NOT_POSSIBLE, () => disk.fgetxattr(fd, name)),
  ];
  const names = attributeNames(fd).filter((name) => !CHECKSUMS.includes(name));
  const attributes = names.length > 0 ? new Map(names.map(read)) : NO_ATTRIBUTES;
  return { uid: Number(uid), gid: Number(gid), mode: Number(mode) & PERMISSION_BITS, attributes };
}

function changingAcl(change: () => void): void {
  try {
    change();
  } catch (cause) {
    throw ioError(
      (reason) => `not changed, because its ACL cannot be carried over (${reason})`,
      cause,
    );
  }
}

function setAttribute(fd: number, name: string, value: Buffer | undefined): boolean {
  return value !== undefined && succeeds(NOT_POSSIBLE, () => disk.fsetxattr(fd, name, value));
}

/**
 * For a new file of mode 600, before anything is written to it. An ACL from its directory must go:
 * on Linux the final mode would bring it to life, and elsewhere it is alive already.
 */
export function makePrivate(fd: number, { attributes }: Access): void {
  for (const name of attributeNames(fd))
    if (name === POSIX_ACL || name === MACOS_ACL) changingAcl(() => disk.fremovexattr(fd, name));
  // On Windows a mode keeps nobody out, so the draft gets its final ACL at once.
  for (const name of [SELINUX_LABEL, WINDOWS_ACL]) setAttribute(fd, name, attributes.get(name));
}

/** Who is in the group and who among the others is no longer known, so both get what both had. */
function modeForNewGroup(mode: number): number {
  const shared = (mode >> 3) & mode & 0o7;
  return (mode & ~GROUP_AND_OTHERS) | (shared << 3) | shared;
}

function modeOfCopy({ mode, attributes }: Access, keptOwner: boolean, keptGroup: boolean): number {
  const kept = mode & ~(keptOwner ? 0 : SET_USER) & ~(keptGroup ? 0 : SET_GROUP);
  return keptGroup || attributes.has(POSIX_ACL) ? kept : modeForNewGroup(kept);
}

function copyOwner(
  fd: number,
  { uid, gid }: Access,
  stats: Stats,
): { keptOwner: boolean; keptGroup: boolean } {
  const own = { uid: Number(stats.uid), gid: Number(stats.gid) };
  const chown = (user: number): boolean => succeeds(NOT_POSSIBLE, () => disk.fchown(fd, user, gid));
  const keptBoth = (own.uid === uid && own.gid === gid) || chown(uid);
  return { keptOwner: keptBoth || own.uid === uid, keptGroup: keptBoth || chown(-1) };
}

/** Gives a file the access of its model, once its content is complete: a write would clear capabilities. */
export function copyAccess(fd: number, access: Access, stats = statsOf(fd)): AccessCopied {
  const { uid, gid, attributes } = access;
  // A change of owner clears set-id bits and capabilities, and changes whom an ACL means, so it is first.
  const { keptOwner, keptGroup } = copyOwner(fd, access, stats);
  const lost = [];
  // Setting these needs the right to write, which the ACL and the mode may take away.
  for (const [name, value] of attributes)
    if (!ACLS.includes(name) && !setAttribute(fd, name, value)) lost.push(name);

  const lostIds = { uid: keptOwner ? undefined : uid, gid: keptGroup ? undefined : gid };
  for (const name of ACLS) {
    const acl = attributes.get(name);
    if (acl)
      changingAcl(() =>
        disk.fsetxattr(fd, name, name === POSIX_ACL ? aclForNewOwners(acl, lostIds) : acl),
      );
  }
  ignoring(NOT_POSSIBLE, () => disk.fchmod(fd, modeOfCopy(access, keptOwner, keptGroup)));
  return { keptOwner, lost };
}

/**
 * Gives a file that was written through its inode what a write clears, and with `access` from a
 * backup also its former mode and ACL. Only the owner may, so what is refused is left.
 */
export function renewAccess(fd: number, access: Access): void {
  const now = accessOf(fd, statsOf(fd));
  for (const [name, value] of access.attributes)
    if (value && !now.attributes.get(name)?.equals(value)) setAttribute(fd, name, value);
  // A mode's group bits bound an ACL's entries, so an ACL that came later must not outlive the mode.
  if (now.attributes.has(POSIX_ACL) && !access.attributes.has(POSIX_ACL)) {
    ignoring(NOT_POSSIBLE, () => disk.fchmod(fd, access.mode & ~GROUP_AND_OTHERS));
    ignoring(NOT_POSSIBLE, () => disk.fremovexattr(fd, POSIX_ACL));
  }
  ignoring(NOT_POSSIBLE, () => disk.fchmod(fd, access.mode));
}

/** For a directory that has just been made with mode 700. */
export function giveDirectoryAccess(path: BytePath, access: Access): void {
  withDescriptor(disk.open(native(path), 'r'), (fd) => {
    makePrivate(fd, access);
    copyAccess(fd, access);
  });
}

/** All permission bits of the group, and of the others, if a directory of this mode does not let them through. */
export function closedClasses(mode: number): number {
  return (mode & 0o010 ? 0 : GROUP) | (mode & 0o001 ? 0 : OTHERS);
}

/** Whether "the group" and "the others" are the same users for both. An ACL may name any user. */
export function haveSameClasses(a: Access, b: Access): boolean {
  const hasSameAcl = (name: string): boolean => {
    const [first, second] = [a.attributes.get(name), b.attributes.get(name)];
    return first && second ? first.equals(second) : first === second;
  };
  return a.gid === b.gid && ACLS.every(hasSameAcl);
}

export function hasAcl({ attributes }: Access): boolean {
  return ACLS.some((name) => attributes.has(name));
}

/** What `copyAccess` makes of `access` for this user, in a file that has been given the owners of `copy`. */
function accessOfCopy(access: Access, copy: Access): Access {
  const lostIds = {
    uid:
      userId() !== ROOT && copy.uid === userId() && copy.uid !== access.uid
        ? access.uid
        : undefined,
    gid: copy.gid !== access.gid && !mayUseGroup(access.gid) ? access.gid : undefined,
  };
  const [keptOwner, keptGroup] = [lostIds.uid === undefined, lostIds.gid === undefined];
  if (keptOwner && keptGroup) return access;
  const acl = access.attributes.get(POSIX_ACL);
  return {
    uid: keptOwner ? access.uid : copy.uid,
    gid: keptGroup ? access.gid : copy.gid,
    mode: modeOfCopy(access, keptOwner, keptGroup),
    attributes: acl
      ? new Map(access.attributes).set(POSIX_ACL, aclForNewOwners(acl, lostIds))
      : access.attributes,
  };
}

/**
 * The access for a file that gets its `former` content back, if `former` might allow something that `present`
 * forbids. It has the present owners and ACL, and the permissions that both modes give.
 */
export function narrowedAccess(former: Access, present: Access): Access | undefined {
  // An edit that could not keep the owner or the group has changed the access itself.
  const edited = accessOfCopy(former, present);
  // A file for its owner alone lets nobody in, whatever its group or the ACL that it has now.
  const isPrivate = (edited.mode & GROUP_AND_OTHERS) === 0 && !hasAcl(edited);
  const mode = edited.mode & present.mode;
  if (
    mode === edited.mode &&
    edited.uid === present.uid &&
    (isPrivate || haveSameClasses(edited, present))
  )
    return undefined;
  const attributes = new Map([
    ...[...former.attributes].filter(([name]) => !ACLS.includes(name)),
    ...[...present.attributes].filter(([name]) => ACLS.includes(name)),
  ]);
  // Without any permission for the group, Linux ignores an ACL, also the entries that shut users out.
  const shutOut = hasAcl(present) && (mode & GROUP) === 0 && present.mode & GROUP ? OTHERS : 0;
  return { uid: present.uid, gid: present.gid, mode: mode & ~shutOut, attributes };
}

export function describeLost({ lost }: AccessCopied): string[] {
  return lost.map((name) => `its attribute ${name} is not kept, because it may not be set here`);
}
