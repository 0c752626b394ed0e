import t from 'tap';
import { cases } from '../support/sandbox.mjs';

const notReady = (script, err) => ({ script, code: 2, err, after: 'unchanged' });

cases(
  t,
  {
    'to stdout, with no newline': {
      script: "charout '' 007; charout - '@l'; charout -e - '@l@xFF'; charout -- - -n; charout",
      input: '\0',
      out: '007@l\n\xff-n\0',
    },
    'appends, and creates': {
      script: "charout f g; charout new ''; charout one x 1",
      after: { f: 'abcdefg', new: '', one: 'x' },
    },
    'overwrites, and never truncates': {
      script: 'charout f XY 3; charout f Z 7; charout --start 1 f',
      input: '-',
      after: { f: '-bXYefZ' },
    },
    'streams a large stdin': {
      script: 'head -c 3000000 /dev/zero | charout f --start 2; wc -c < f',
      out: '3000001\n',
    },
    'a position in a redirected stdout': { script: 'charout - X 2 1<> f', after: { f: 'aXcdef' } },
    '--remaining': {
      script: 'charout --remaining f x; charout --remaining - y',
      out: '0\ny',
      err: '0\n',
    },
    'past the end': {
      ...notReady(
        'charout --remaining f XY 8',
        /^charout: f: NOTREADY: position 8 is outside 1 to 7; 2 bytes not written\n$/,
      ),
      out: '2\n',
    },
    'position 0': notReady('charout f XY 0', /NOTREADY/),
    'a position in a missing file': notReady(
      'echo abc | charout --start 2 new',
      /NOTREADY.*4 bytes not written/,
    ),
    'a position in a pipe': notReady('charout - XY 1 | cat', /NOTREADY.*cannot seek.*2 bytes/),
    'a position in an appending stdout': {
      ...notReady('charout - XY 1 >> f', /NOTREADY.*append/),
      skip: process.platform !== 'linux' && 'needs /proc',
    },
    'a short write': {
      script: 'ulimit -f 1; head -c 2000 /dev/zero | charout --remaining f',
      code: 2,
      out: '982\n',
      err: /NOTREADY.*982 bytes not written/,
    },
    'an endless stdin after a failure': notReady('yes | charout /dev/full', /at least \d+ bytes/),
    'an idle stdin after a failure': notReady(
      'mkfifo ../p; exec 3<> ../p; printf abc >&3; charout no/f < ../p',
      /NOTREADY.*at least 3 bytes/,
    ),
    'a file into itself': notReady('charout f < f', /also the output/),
    'a bad escape': notReady('charout -e new a@q', /unknown escape/),
    'a bad position': notReady('charout new a b', /START takes a whole number/),
  },
  { files: { f: 'abcdef' } },
);
