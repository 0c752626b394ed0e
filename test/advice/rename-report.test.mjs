// What a rename says that it has also hit or left, and the ways to narrow it.
import t from 'tap';
import { editInPlace, filetree } from '../../dist/lib/index.js';
import { cases, Sandbox, without } from '../support/sandbox.mjs';

const PROSE = { f: 'a hat\nwhat is that, that hatHat\n', 'chat.js': 'hat' };
const MOVE = {
  'com/acme/A.java': 'package com.acme;\n',
  'com/acmetools/B.java': 'package com.acmetools;\n',
  build: 'include com/acme/**\n',
};

cases(t, {
  'longer words, the most frequent first': {
    files: PROSE,
    script: 'mulch -r --rename hat badge > ~/diff',
    err: /^mulch: longer words that would change too:\n +2 +that +-> tbadge +f:2\n +1 +chat +-> cbadge +the name chat.js\n +1 +what +-> wbadge +f:2\n +1 +hatHat +-> badgeHat +f:2\n +to leave them: mulch -r --rename -w hat badge\n/,
  },
  'a whole part of an identifier is none under case styles': {
    files: PROSE,
    script: 'mulch -i --case-styles hat badge f 2> ~/err; cat f; grep -A3 longer ~/err',
    out: /^a badge\nwbadge is tbadge, tbadge badgeBadge\n.*\n.*that.*\n.*what.*\n +to leave them, after restbak: .* -w /,
  },
  'nothing is added where all are whole words': {
    files: { f: 'a hat, a.hat' },
    script: 'mulch -ri hat badge',
    err: /^mulch: 2 replacements[^\n]*\n$/,
  },
  'at most ten, and a word with several matches once': {
    files: { f: `banana banana ${[...'bcdefghijklm'].map((letter) => `${letter}a`).join(' ')}` },
    script: 'mulch -ri a o',
    err: /:\n +2 +banana +-> bonono +f:1\n( +1 .*\n){9} +and 3 more/,
  },
  'the call for a search that is no word': {
    files: { f: 'a.id a.idle' },
    script:
      'mulch -r .id .key 2> ~/err > ~/diff; eval "$(sed -n "s/.*to leave them: //p" ~/err) -iq"; cat f',
    out: 'a.key a.idle',
  },
  'a NEW that is there already': {
    files: { f: 'userId\naccountId myAccountId', g: 'accountId', v: 'v1alpha v1alpha1' },
    script: 'mulch -ri --case-styles userId accountId; mulch -ri v1alpha v1alpha1',
    err: /already in files that changed:\n +1 +accountId +f:2\nmulch: 1 rep.*v1alpha1 +-> v1alpha11 +v:1/s,
  },
  'a spelling with blanks takes whole words': {
    input: 'superuser idle, user idle, User Ids, a user id.',
    script: 'mulch --case-styles userId accountId',
    out: 'superuser idle, user idle, Account Ids, a account id.',
  },
  'a dotted OLD takes whole names, and its path is reported as left': {
    files: MOVE,
    script: 'mulch -ri --move com.acme org.apex',
    err: /^mulch: what is left:\n +1 +com\/acme +build:1 .*\n.*--pair com.acme org.apex --pair com\/acme org\/apex\nmulch: 1 rep/,
    after: {
      build: MOVE.build,
      'com/acmetools/B.java': MOVE['com/acmetools/B.java'],
      'org/apex/A.java': 'package org.apex;\n',
    },
  },
  'a move of a sibling is reported': {
    files: { 'src/ev/a': '', 'src/event/b': '' },
    script: 'mulch -r --move src/ev src/unix/ev > ~/diff',
    err: /src\/event +-> src\/unix\/event +the name src\/event/,
  },
  'a doubled separator is reported as left': {
    files: { f: 'fs_readdir fs__readdir' },
    script: 'mulch -ri --case-styles fs_readdir fs_scandir',
    err: /left:\n +1 +fs__readdir +f:1 +the pair fs__readdir fs__scandir\n/,
  },
  'the suggested call takes nothing that is ruled out, and no member access': {
    files: { f: 'byte_at, the byte at, byte.at, byteat' },
    script: 'mulch -r --styles code byte_at byte_of > ~/diff',
    err: /byte at .*ruled out.*\n.*byte\.at .*member access.*\n.*byteat.*\n +to take the others too: mulch -r --styles code,flat byte_at byte_of\n/,
  },
  'a plural is told once': {
    files: { f: 'entry entries' },
    script: 'mulch -r --case-styles entry item 2>&1 > ~/diff | grep -c -e "--pair entries items"',
    out: '1\n',
  },
  'a run without a match says that paths were ignored, or that no file was selected': {
    files: { '.gitignore': 'dist\n', 'dist/a': '__API__' },
    script: "mulch -ri __API__ x; mulch -r -g '*.hmtl' a b; mulch -rq --check __API__ x",
    err: /^mulch: hint: nothing matched, and 1 path was ignored; --no-ignore.*\n.*\nmulch: warning: no file was selected.*\n.*\n$/,
  },
  '--not-in holds for names, in each style, and for replall': {
    files: { 'tag-stage': 'tag stage Stage STAGE_TAG' },
    script: "replall -q --no-backup --rename --case-styles --not-in stage '*' / tag / label",
    after: { 'label-stage': 'label stage Stage STAGE_LABEL' },
  },
  'a Git LFS pointer is binary, and so is a file that is marked so': {
    files: {
      '.gitattributes': '* -text\n*.dat binary\n',
      'a.dat': 'size',
      b: 'size',
      c: 'version https://git-lfs.github.com/spec/v1\nsize 1\n',
    },
    script: 'mulch -ri size length; cat a.dat; tail -1 c',
    out: 'sizesize 1\n',
    err: /^mulch: .*1 file changed.*1 declared not to be text; 1 binary/,
  },
  'a directory is renamed in a sparse checkout': {
    skip: without('git'),
    files: { 'old/f': '' },
    script:
      'git init -q; mulch -riq --rename old mid; git config core.sparseCheckout true; mulch -riq --rename mid new',
    err: /^mulch: warning: this is a sparse checkout.* mid;.*\n$/,
  },
});

t.test('--json and the library give the same facts', async (t) => {
  const box = new Sandbox({ f: 'that hat badge' });
  const { longerWords, existing } = JSON.parse(box.setUp('mulch -rq --json hat badge'));
  const wanted = {
    longerWords: [{ text: 'that', becomes: 'tbadge', count: 1, line: 1 }],
    existing: [{ text: 'badge', count: 1, line: 1 }],
  };
  t.strictSame({ longerWords, existing }, wanted);
  t.match(await editInPlace(filetree(`${box.dir}/*`), '/hat/badge/', { dryRun: true }), [wanted]);
});
