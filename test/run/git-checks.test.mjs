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
    'a rename after which a file is no longer ignored is refused': {
      files: { '.gitignore': 'foo/.env\n*.log\n', 'foo/.env': '', 'foo/x.log': '', 'foo/f': '' },
      script: `${GIT}; refused ${RENAME} -X .gitignore; refused mulch -ri --rename-only foo bar; git status -s`,
      out: '',
      err: /^(\w+: nothing was changed, because git ignores foo\/\.env, and would not ignore bar\/\.env;.*\n){2}$/,
    },
    'unless its line changes too': {
      files: { '.gitignore': 'foo/.env\n', 'foo/.env': '', 'foo/f': '' },
      script: `${GIT}; ${RENAME} --no-backup; git check-ignore bar/.env`,
      err: '',
    },
    'an ignore file is left if its line would change while the file keeps its name': {
      files: { '.gitignore': 'foo.env\n*.log\n', 'd/foo.env': '', 'x.log': '', f: 'foo\n' },
      script: `${GIT}; refused mulch -rq foo bar > ../diff; grep -c '^+++' ../diff
        refused mulch -riq --rename foo bar; git status -s`,
      out: '1\n M f\n',
      err: /^(mulch: \.gitignore: left as it is, because git would no longer ignore d\/foo\.env.*\n){2}$/,
    },
    'unless it is named': {
      files: { '.gitignore': 'foo.env\n', 'foo.env': '' },
      script: `${GIT}; mulch -iq foo bar .gitignore; cat .gitignore`,
      out: 'bar.env\n',
      err: /warning: git will no longer ignore foo\.env/,
    },
    'an ignore file does not move away from its file': {
      files: { 'foo/.gitignore': '.env\n', 'foo/.env': '' },
      script: `${GIT}; refused mulch -riq --move foo/ bar/; git status -s`,
      out: '',
      err: /git ignores foo\/\.env, and would not ignore it afterwards/,
    },
    'the same holds for .mulchignore, and no link leads around it': {
      files: { '.mulchignore': 'app/key.pem\n', 'app/key.pem': 'key\n' },
      script: `refused mulch -riq key lock; refused mulch -ri --rename-only app web
        ln -s app/key.pem link; mulch -riq --follow -X .mulchignore key lock; rm link`,
      err: /\.mulchignore would no longer ignore app\/key\.pem.*\n.*would not ignore web\/key\.pem/,
      after: 'unchanged',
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
