// Which calls are allowed, and what they ask for. No process and no file is needed for that.
import t from 'tap';
import { parseArguments } from '../../dist/lib/cli/flags/parse.js';
import { commandNamed } from '../support/in-process.mjs';

function requestOf(line) {
  const [name, ...argv] = line.split(' ');
  const { table, request } = commandNamed(name);
  return request(parseArguments(table, argv));
}

for (const [line, input, destination] of [
  ['mulch a b', 'stdin', 'stdout'],
  ['mulch a b f - -o out', 'operands', 'file'],
  ['mulch a b f -o -', 'operands', 'stdout'],
  ['mulch -n a b', 'stdin', 'preview-stdin'],
  ['mulch -n a b f', 'operands', 'in-place'],
  ['mulch -i a b', 'stdin', 'refused'],
  ['mulch --json a b', 'stdin', 'refused'],
  ['mulch -0 a b', 'list', 'in-place'],
  ['mulch -0il a b f', 'operands', 'in-place'],
  ['mulch -F .a.b. f', 'operands', undefined],
  ['mulch -F .a.b. -i f', 'operands', 'in-place'],
]) {
  const request = requestOf(line);
  t.strictSame([request.input.kind, request.change?.destination.kind], [input, destination], line);
}

for (const [line, message] of Object.entries({
  'mulch -n a b f -': /either files or stdin/,
  'mulch --confirm a b f': /add -i/,
  'mulch a b f --output=': /name after -o is empty/,
  'mulch --files --files-from f a b': /not both/,
  'mulch -F .a.b. -F .b.c. -i f': /count independently/,
  'mulch --with-file f -C .a.b.': /no rule option/,
  'mulch -E -L1': /plain bytes/,
  'mulch -m1 -m2 a b': /only once/,
  'mulch --with-file - a --files': /stdin cannot carry both/,
  'charout f a 1 b': /too many operands/,
  'charout f a 1 --start 1': /not both/,
  'charout -e f': /there is none/,
  'restbak --list f': /takes no FILESPEC/,
  'restbak --list --clean': /not both/,
  'restbak --everywhere': /goes with --list or --clean/,
  'restbak --all --run 1': /names one run/,
  'restbak --clean --older-than x': /number of days/,
  'mulch -i --backup there a b f': /beside or store/,
  'restbak -S': /needs a FILESPEC/,
}))
  t.throws(() => requestOf(line), { code: 'BAD_OPTION', message }, line);
