import t from 'tap';
import { cases, without } from '../support/sandbox.mjs';

const GIT = `git config --global user.name a; git config --global user.email a@example.com; git config --global protocol.file.allow always
  git init -q; git add -A; git commit -qm first`;
const SUBMODULE = `${GIT}; git clone -q . ../other; git submodule -q add ../other foo/sub; git commit -qm second`;
const RENAME = "replall -qS --gitignore --rename '*' / foo / bar";
const AS_GIT =
  'diff <(git ls-files -co --exclude-standard | sort) <(filetree -SFO --relative --gitignore | cut -c3- | sort)';

cases(
  t,
  {
    'a submodule stops the run, and the call in the message moves it': {
      script: `${SUBMODULE}; refused ${RENAME} 2> ../err; git status -s; grep -c -- '-X foo' ../err; grep -o 'git mv [^,]*' ../err | bash -e; git -C bar/sub status -s`,
      out: '1\n',
    },
    'so does a worktree': {
      script: `${GIT}; git worktree add -q foo/tree; ${RENAME}`,
      code: 2,
      err: /git worktree move foo\/tree bar\/tree/,
    },
    'an edit of a path in .gitmodules': {
      script: `${SUBMODULE}; mulch -iq --no-backup url URL .gitmodules; mulch -iq --no-backup foo bar .gitmodules`,
      err: /^mulch: warning: \.gitmodules: the path of the submodule foo\/sub changes[^\n]*\n$/,
    },
    'a file that is no longer ignored': {
      files: { '.gitignore': 'foo/.env\n*.log\n', 'foo/.env': '', 'foo/x.log': '', 'foo/f': '' },
      script: `${GIT}; ${RENAME} -n -X .gitignore > /dev/null`,
      err: /^replall: warning: git ignores \.\/foo\/\.env but not \.\/bar\/\.env[^\n]*\n$/,
    },
    'unless its line changes too': {
      files: { '.gitignore': 'foo/.env\n', 'foo/.env': '', 'foo/f': '' },
      script: `${GIT}; ${RENAME} --no-backup; git check-ignore bar/.env`,
      err: '',
    },
    'a line that changes while its file keeps its name': {
      files: { '.gitignore': 'foo.env\n*.log\n', 'd/foo.env': '', 'x.log': '' },
      script: `${GIT}; mulch -rq foo bar > /dev/null; mulch -riq --rename foo bar`,
      err: /^(mulch: warning: git will no longer ignore \.\/d\/foo\.env[^\n]*\n){2}$/,
    },
    'an ignore file that moves away from its file': {
      files: { 'foo/.gitignore': '.env\n', 'foo/.env': '' },
      script: `${GIT}; mulch -riq --move foo/ bar/`,
      err: /git will no longer ignore \.\/foo\/\.env/,
    },
    'a preview of moves from below the top says how git applies it': {
      files: { 'src/foo/f': 'foo\n', 'src/g': 'foo\n' },
      script: `${GIT}; cd src; mulch -r --move foo bar 2>&1 > ~/patch | grep -o 'git apply.*' > ~/call; bash ~/call < ~/patch; cat bar/f g`,
      out: 'bar\nbar\n',
    },
    'a split index that deletes entries': {
      files: Object.fromEntries(
        Array.from({ length: 300 }, (_, index) => [`${index + 100}.o`, '']),
      ),
      script: `${GIT}; git config splitIndex.maxPercentChange 100; git update-index --split-index; echo '*.o' > .gitignore
        git rm -q --cached 101.o {160..310}.o 399.o; ${AS_GIT}`,
    },
    'an include that depends on a remote': {
      files: {
        f: '',
        'x.tmp': '',
        '../more': '[core]\nexcludesFile = ~/ignore\n',
        '../ignore': '*.tmp\n',
      },
      script: `git init -q; git remote add origin https://example.com/a/b.git
        git config --global 'includeIf.hasconfig:remote.*.url:https://example.com/**.path' ~/more; git check-ignore x.tmp; ${AS_GIT}`,
    },
  },
  { skip: without('git'), files: { 'foo/f': 'foo' } },
);
