// -r with -o writes one folder to another, and placeholders in names.
import t from 'tap';
import { cases } from '../support/sandbox.mjs';

const FILL = "mulch -r --env '${*}'";
const files = {
  't/a.conf': 'port ${PORT}\n',
  't/d/${NAME}.sh': 'plain\n',
  't/x.png': '\x89PNG\0${U}',
};
const leaves = (script, err, code = 2) => ({ script, err, code, after: 'unchanged' });

cases(
  t,
  {
    'each file is written with its mode': {
      script: `chmod 640 t/a.conf; chmod 755 t/d/*; chmod 750 t/d; mkdir -m 700 t/empty
        PORT=80 NAME=n ${FILL} --rename t/ -o new/conf; cd new/conf; stat -c '%a %n' a.conf d d/* empty; cat a.conf; cmp x.png ../../t/x.png`,
      out: '640 a.conf\n750 d\n755 d/n.sh\n700 empty\nport 80\n',
      err: 'mulch: 1 replacement, 3 files written to new/conf\n',
    },
    'a file that exists does not become more open': {
      script: `mkdir c; touch c/a.conf; chmod 600 c/a.conf; chmod 644 t/a.conf; PORT=1 ${FILL} t -o c; stat -c %a c/a.conf`,
      out: '600\n',
    },
    'any rules work, also on paths': {
      script: 'mulch -rl --move --pair d/ e/f/ --pair plain new t -o c; cat c/e/f/*',
      out: 'c/a.conf\nc/e/f/${NAME}.sh\nc/x.png\nnew\n',
    },
    '-n shows what would be written': {
      script: `PORT=80 ${FILL} -n t -o c`,
      out: /^t\/a\.conf -> c\/a\.conf\n[^]*\n\+port 80\nt\/d\/.* -> .*\nt\/x\.png -> c\/x\.png\n$/,
      after: 'unchanged',
    },
    'a missing value': leaves(`${FILL} t -o c`, /a\.conf:1: PORT has no value/, 1),
    'one in a name': leaves(`PORT=1 ${FILL} --rename t -o c`, /NAME has no value/, 1),
    'a name that leads out': leaves(
      `export PORT=1 NAME=../../../hunter2; refused ${FILL} --rename t -o c; ${FILL} --move t -o c`,
      /^(?![^]*hunter2).*holds a \/\n.*reserved\n$/,
    ),
    'a link that leads out': {
      script: `mkdir c ../else; ln -s ../../else c/d; PORT=1 refused ${FILL} t -o c; ls c ../else`,
      out: '../else:\n\nc:\nd\n',
    },
    'an output in the input': leaves(`PORT=1 ${FILL} t -o t/d/c`, /lies in the input/),
    'two files with one name': leaves(
      'mulch -r --rename-only x.png a.conf t -o c',
      /taken by t\/a\.conf/,
    ),
    'a file for a folder': leaves('mulch -r a b t/a.conf -o c', /not a folder/),
    'names in place': {
      script: `PORT=80 ${FILL} -i --rename || echo $?; PORT=80 NAME=n ${FILL} -i --rename; ls t/d; cat t/a.conf; restbak
        NAME=m ${FILL} -i --rename-only; ls t/d; restbak; NAME=p/q PORT=1 ${FILL} -i --move; ls t/d/p; restbak`,
      out: '1\nn.sh\nport 80\nm.sh\nq.sh\n',
      after: 'unchanged',
    },
    'a scan finds a placeholder that only fails': {
      files: {
        ...Object.fromEntries(Array.from({ length: 40 }, (_, index) => [index, 'a\n'])),
        z: '${X:?no}\n',
      },
      ...leaves(`${FILL} -i`, /z:1: X has no value: no\n/, 1),
    },
  },
  { files },
);
