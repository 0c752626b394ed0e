// A strict program that uses each part of the library. scripts/check-install.sh compiles and runs
// it against the installed package.
import fs from 'node:fs';
import {
  clean,
  editInPlace,
  filetree,
  listRuns,
  mulch,
  MulchError,
  mulchString,
  mulchWebStream,
  parsePairs,
  undo,
  type EditResult,
  type MatchInfo,
  type ProposedChange,
  type RunInfo,
  type UndoResult,
} from 'mulch-tools';
import { arrayOut, RexxArray, rxMulch, Stream } from 'mulch-tools/rexx';

const shout = ({ text, groups, offset }: MatchInfo): string =>
  `${text}${groups[1] ?? groups.name ?? ''}${offset}`;
mulch({ search: '(a)', replacement: shout }, { multiline: true }).destroy();

const shouting = mulchWebStream({
  search: /(a)/g,
  replacement: (match, group) => `${match}${group}`,
});
const piped: ReadableStream<Uint8Array> | undefined = new Response('a').body?.pipeThrough(shouting);
if ((await new Response(piped).text()) !== 'aa') throw new Error('the web stream went wrong');
new Response('a').body?.pipeThrough(mulchWebStream('/a/b/')).pipeThrough(new TextDecoderStream());
mulchString('a', [
  { search: /a/g, replacement: (match) => (match.length > 1 ? match : match.trim()) },
]);
await clean({ olderThan: 30, dryRun: true });

const array = new RexxArray<string>(2);
array.put('myName', 2);
await arrayOut(array, 'my-name.txt');
const edits: EditResult[] = await editInPlace(filetree('*.txt'), parsePairs('myName,ourName'), {
  caseStyles: true,
  rename: true,
  anyEol: true,
  onlyLines: 'Name',
  backup: 'store',
  confirmEach: ({ line }: ProposedChange) => Promise.resolve(line === undefined || 'all'),
});
const runs: RunInfo[] = await listRuns({ directory: '.' });
const undone: UndoResult[] = await undo({ run: runs[0]?.id });

const stream = new Stream('my-name.txt');
const position: number = await stream.seek('=1 read line');
for await (const line of stream) if (line !== 'myName') throw new MulchError('IO', line);
await stream.close();
if (edits[0]?.newPath === undefined || undone.length !== 2 || !fs.existsSync('my-name.txt'))
  throw new Error('the rename or its undo went wrong');

// @ts-expect-error A backup has no such place.
export const wrong = (): unknown => editInPlace('f', '/a/b/', { backup: 'elsewhere' });
const count: number = rxMulch('a', 'f.a');
console.log(mulchString('a', '/a/b/').output + count * position);
