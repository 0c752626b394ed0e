import t from 'tap';
import {
  faultInWindowsName,
  fromWindows,
  haveSameRoot,
  toWindows,
} from '../../dist/lib/base/windows-paths.js';

t.test('each kind of path, in and out', async (t) => {
  for (const [typed, inner, shown = typed] of [
    ['C:\\site\\a', '/C:/site/a'],
    ['c:/site\\a/', '/C:/site/a/', 'C:\\site\\a\\'],
    ['C:\\', '/C:'],
    ['..\\a', '../a'],
    ['\\\\server\\share\\a', '/\\\\server\\share/a'],
    ['//server/share', '/\\\\server\\share', '\\\\server\\share\\'],
    ['\\\\?\\C:\\a', '/C:/a', 'C:\\a'],
    ['\\\\?\\UNC\\server\\share\\a', '/\\\\server\\share/a', '\\\\server\\share\\a'],
  ])
    t.strictSame(
      [fromWindows(typed), fromWindows(inner), toWindows(inner)],
      [inner, inner, shown],
      typed,
    );
  t.strictSame(
    ['/C:/b', '/D:/a'].map((path) => haveSameRoot('/C:/a', path)),
    [true, false],
  );
});

t.test('names that Windows forbids', async (t) => {
  const names = ['NUL', 'con.txt', 'com1', 'a.', 'a ', 'a:b', 'a\tb', 'console', 'com10', '.a'];
  t.strictSame(
    names.filter((name) => !faultInWindowsName(name)),
    ['console', 'com10', '.a'],
  );
});
