import t from 'tap';
import { cases } from '../../support/sandbox.mjs';

const all = String.fromCharCode(...Array.from({ length: 256 }, (_, byte) => byte));
const SETS = [
  ...[1, 2, 3, 4, 5].flatMap((low) => [`L${low}`, `l${low}h1`, `H2L${low}`]),
  'H1',
  'H2',
  'LH',
];
const roundTrips = SETS.map((set) => [
  `all bytes through /${set}: by pipe, by two files and in place`,
  {
    files: { all },
    script: `set -e; rxmulch /${set} < all | rxmulch /-${set} | cmp - all
      rxmulch all ../there /${set}; rxmulch ../there ../back /-${set}; cmp ../back all; grep -q '<@' ../there
      rxmulch --no-backup all /${set}; cmp all ../there; rxmulch --no-backup all /-${set}`,
    after: 'unchanged',
  },
]);
const files = {
  in: 'ab',
  out: 'old',
  'x.ctl': '; two steps\r\n.a.b. a remark\r\nxbx\x84x\r\n\x1a',
};

cases(
  t,
  {
    ...Object.fromEntries(roundTrips),
    'only the last operand may start with a dash': {
      script: 'rxmulch in -n /C.a.b.',
      code: 2,
      err: /unknown option -n/,
      after: 'unchanged',
    },
    'stdin cannot be control file and input': {
      script: 'rxmulch - < x.ctl',
      code: 2,
      err: /stdin cannot carry both/,
    },
    'a mistyped switch': { script: 'rxmulch in /L6', code: 2, err: /neither a switch nor/ },
    'a filter reports its count': {
      script: 'rxmulch /CxaxbbxIgnored',
      input: 'aa',
      out: 'bbbb',
      err: 'rxmulch: 2 replacements\n',
    },
    'stdin is always data, and always bytes': {
      script: "filetree in | rxmulch /c.in.x.; printf '\\xff\\xfea\\0' | rxmulch /c.a.bc.",
      out: /\/x\n\xff\xfebc\0$/,
      after: 'unchanged',
    },
    'in place, with a backup': {
      script: 'rxmulch in x.ctl',
      err: /3 replacements/,
      after: { ...files, in: '\x84\x84', 'in.bak': 'ab' },
    },
    'reversing keeps the order': { script: 'rxmulch -x.ctl', input: '\x84b', out: 'ba' },
    '/F never changes INFILE': {
      script: 'rxmulch in /f.a.b.',
      out: '1\n',
      err: '',
      after: 'unchanged',
    },
    '/F with OUTFILE writes the change': {
      script: 'rxmulch in new /F.a.b.; cat new',
      out: '1\nbb',
    },
    'a file that looks like a switch is a control file': {
      script: `cp x.ctl ../f.a; cd ..; rxmulch "$PWD/f.a" < work/in`,
      out: '\x84\x84',
    },
    'an existing OUTFILE': {
      script: 'rxmulch in out /c.a.b.',
      code: 2,
      err: /--force/,
      after: 'unchanged',
    },
    'is written with --force, also without a match': {
      script: 'rxmulch --force in out /c.z.b.',
      after: { ...files, out: 'ab' },
    },
    'an empty search is skipped': {
      script: 'rxmulch /c..b.',
      input: 'a',
      out: 'a',
      err: /rule skipped/,
    },
    'a bad rule': { script: 'rxmulch in /c.a@q.b.', code: 2, after: 'unchanged' },
    'a missing control file': {
      script: 'rxmulch in gone.ctl',
      code: 2,
      err: /gone\.ctl: no such file/,
    },
    'too many operands': { script: 'rxmulch a b c /L', code: 2, err: /the form is/ },
  },
  { files },
);
