// The one module that knows how Windows spells a path.
//
// Inside the program every path looks like one of Unix, so that nothing else needs to know. The root of an
// absolute path becomes its first name: `C:\site\a` is `/C:/site/a`, and `\\server\share\a` is
// `/\\server\share/a`. No real name holds a colon or a backslash, so no such root can be mistaken for one.
import { win32 } from 'node:path';

const ROOT = /^\/([A-Z]:|\\\\[^/]+)(?:\/|$)/;
const FORBIDDEN_CHARACTER = /[<>:"\\|?*]|[^ -\xff]/;
const DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)([1-9]|\xc2[\xb9\xb2\xb3])) *(\.|$)/i;

/** Takes either separator. A path that is in the inner form already stays as it is. */
export function fromWindows(typed: string): string {
  if (ROOT.test(typed)) return typed;
  // `\a` lies on the current drive, and `D:a` in the current directory of that drive.
  const isHalfRooted = /^([\\/](?![\\/])|[a-z]:(?![\\/]))/i.test(typed);
  const path = (isHalfRooted ? rootedAt(typed) : typed)
    .replaceAll('\\', '/')
    .replace(/^\/\/\?\/(?:(?=[a-z]:)|(UNC)\/)/i, (_, isShare) => (isShare ? '//' : ''));
  return path
    .replace(/^[a-z]:(?=\/)/i, (drive) => `/${drive.toUpperCase()}`)
    .replace(/^\/\/([^/]+)\/([^/]+)/, '/\\\\$1\\$2')
    .replace(/^(\/[^/]+)\/$/, (whole, first: string) => (ROOT.test(first) ? first : whole));
}

function rootedAt(typed: string): string {
  const [start = ''] = /^([\\/]|..)/.exec(typed) ?? [];
  // The directory's own name may have letters outside ASCII, and paths here are bytes.
  const directory = Buffer.from(win32.resolve(start)).toString('latin1');
  return `${directory.replace(/\\$/, '')}\\${typed.slice(start.length)}`;
}

export function toWindows(path: string): string {
  return path.replace(ROOT, '$1/').replaceAll('/', '\\');
}

/** There is no way by `..` from one drive or share to another. */
export function haveSameRoot(a: string, b: string): boolean {
  return ROOT.exec(a)?.[1]?.toLowerCase() === ROOT.exec(b)?.[1]?.toLowerCase();
}

/** Why Windows would refuse this name, or make another of it. */
export function faultInWindowsName(name: string): string | undefined {
  if (FORBIDDEN_CHARACTER.test(name))
    return 'Windows allows no control character in a name, and none of <>:"\\|?*';
  if (/[. ]$/.test(name)) return 'Windows allows no dot or blank at the end of a name';
  return DEVICE.test(name) ? 'on Windows, that is the name of a device' : undefined;
}

/** The path of the device that a name such as `NUL` stands for. Node would make a file of it, which few programs can delete. */
export function deviceNamed(path: string): string | undefined {
  return /^(nul|con):?$/i.test(path) ? `\\\\.\\${path.slice(0, 3)}` : undefined;
}
