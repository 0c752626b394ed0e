// Linux's access control list (ACL), in the binary form of its extended attribute.
import { defined } from '../base/assert.js';

export const POSIX_ACL = 'system.posix_acl_access';

const HEADER_BYTES = 4;
const ENTRY_BYTES = 8;
const TAG = { owner: 1, user: 2, owningGroup: 4, group: 8, mask: 16, others: 32 } as const;

interface AclEntry {
  readonly tag: number;
  rights: number;
  readonly id: number;
}

function parse(acl: Buffer): AclEntry[] {
  const entries = [];
  for (let at = HEADER_BYTES; at < acl.length; at += ENTRY_BYTES)
    entries.push({
      tag: acl.readUInt16LE(at),
      rights: acl.readUInt16LE(at + 2),
      id: acl.readUInt32LE(at + 4),
    });
  return entries;
}

function format(header: Buffer, entries: AclEntry[]): Buffer {
  const acl = Buffer.alloc(HEADER_BYTES + entries.length * ENTRY_BYTES);
  header.copy(acl, 0, 0, HEADER_BYTES);
  let at = HEADER_BYTES;
  for (const { tag, rights, id } of entries.sort((a, b) => a.tag - b.tag || a.id - b.id))
    at = acl.writeUInt32LE(id, acl.writeUInt16LE(rights, acl.writeUInt16LE(tag, at)));
  return acl;
}

/**
 * The ACL for a copy that could not keep its owner or its group. Those who were `lost` keep their
 * rights in an entry of their own. The new group gets only what every one of its members had.
 */
export function aclForNewOwners(acl: Buffer, lost: { uid?: number; gid?: number }): Buffer {
  const entries = parse(acl);
  const only = (tag: number): AclEntry => defined(entries.find((entry) => entry.tag === tag));
  const name = (tag: number, id: number, rights: number): void => {
    const named = entries.find((entry) => entry.tag === tag && entry.id === id);
    if (named) named.rights |= rights;
    else entries.push({ tag, id, rights });
  };
  if (lost.uid !== undefined) name(TAG.user, lost.uid, only(TAG.owner).rights);
  if (lost.gid !== undefined) {
    const owningGroup = only(TAG.owningGroup);
    const { rights } = owningGroup;
    for (const entry of entries)
      if (entry.tag === TAG.group || entry.tag === TAG.others) owningGroup.rights &= entry.rights;
    name(TAG.group, lost.gid, rights);
  }
  return format(acl, entries);
}
