import t from 'tap';
import { cases } from '../support/sandbox.mjs';

const files = {
  'a.html': 'old@x.net a$b',
  'b.html': 'old@x.net',
  'd/c.html': 'old@x.net',
  'E.HTM': 'old',
};
const gives = (script, out, more) => ({
  script: `${script} --no-backup && cat a.html b.html d/c.html`,
  out,
  ...more,
});
const refused = (script, err) => ({ script, code: 2, err, after: 'unchanged' });

cases(
  t,
  {
    'as typed, with the filespec expanded': gives(
      'replall *.html $ old@x.net $ new@l.org',
      'new@l.org a$bnew@l.orgold@x.net',
    ),
    'quoted, with -S, and one operand for both strings': gives(
      "replall -S '*.html' '$' 'old@x.net$n'",
      'n a$bnn',
    ),
    'strings may hold a separator that also stands alone': gives(
      "replall a.html '$' 'a$b' '$' 'c$d'",
      /^old@x.net c\$d/,
    ),
    'further words are joined': gives('replall a.html / net a / x y', /^old@x.x y\$b/),
    'an empty replacement': gives("replall a.html / old / ''", /^@x/),
    'the first operand is never the separator': gives(
      'replall -S . / @x.net / !',
      'old! a$bold!old!',
    ),
    'a directory is entered only with -S': {
      script: 'replall * / old / new; cat d/c.html',
      out: 'old@x.net',
      err: /d: warning: is a directory.*-S/,
    },
    'matching and selecting options': gives(
      "replall -SIw -X b.html '*.html' / OLD / n",
      'n@x.net a$bold@x.netn@x.net',
    ),
    'another letter case': {
      script:
        "replall '*.htm' / old / n; replall -q --ignore-name-case '*.htm' / old / n; cat E.HTM",
      out: 'n',
      err: /selects no file, but would in another letter case/,
    },
    'nothing selected': {
      script: "replall --require-match '*.none' / a / b",
      code: 1,
      err: /\*\.none: warning: selects no file\n/,
    },
    '-S after a missing quote': {
      script: 'replall -S *.html / old / new',
      code: 2,
      err: /quote it/,
    },
    '-v': {
      script: "replall -vS '*.html' / old / new",
      err: /file 1 of 3: \.\/a\.html.*\n.*file 2 of 3.*\n.*file 3 of 3: \.\/d\/c\.html/,
    },
    'version control is left, and restbak undoes the rest': {
      files: { '.git/HEAD': 'foo', 'a.txt': 'foo' },
      script: "replall -Sl '*' / foo / bar; restbak",
      out: './a.txt\n',
      after: 'unchanged',
    },
    'no separator': refused('replall a.html old new', /no separator/),
    'no second separator': refused('replall a.html / old new', /second \/ is missing/),
    'too many separators': refused('replall a.html / a/b/c', /more than one/),
    'an empty target': refused('replall a.html / / b', /empty/),
    'a missing directory': refused("replall 'gone/*' / a / b", /gone: no such file/),
  },
  { files },
);
