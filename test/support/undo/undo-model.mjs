// Plays random edits, outside edits, moves, undos, cleans and kills, and checks after each that no
// content is lost which the user wrote and has not given up. A content is `FILE:LETTER`, from so
// few letters that files often return to an earlier one.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { seeded } from '../drive.mjs';
import { call, faulty } from '../in-process.mjs';
import { predictedUndo } from './predicted-undo.mjs';
import { Sandbox } from '../sandbox.mjs';

const FILES = ['f', 'g', 'sub/h'];
const LETTERS = ['A', 'B', 'C'];
const contentOf = (file, letter) => `${file}:${letter}`;

class Game {
  box = new Sandbox(Object.fromEntries(FILES.map((file) => [`p/${file}`, contentOf(file, 'A')])), {
    inMemory: true,
  });
  top = 'p';
  /** What the user wrote and still wants. */
  precious = new Set(FILES.map((file) => contentOf(file, 'A')));
  /** What an edit has written. If the user writes the same, nothing can tell that from the edit's own. */
  generated = new Set();
  log = [];

  constructor(seed) {
    this.random = seeded(seed);
  }

  pick(items) {
    return items[this.random(items.length)];
  }

  present() {
    return Object.entries(this.box.files()).filter(([name]) => !/\.(bak|undone|tmp)/.test(name));
  }

  backups() {
    const beside = Object.entries(this.box.files()).filter(([name]) => name.includes('.bak'));
    return [...beside.map(([, content]) => content), ...this.box.stored()];
  }

  held() {
    const files = Object.entries(this.box.files()).filter(([name]) => !name.endsWith('.tmp'));
    return new Set([...files.map(([, content]) => content), ...this.box.stored()]);
  }

  async command(line, { mayKill = true, cwd = this.pick(['', '', '/sub']) } = {}) {
    const at = mayKill && this.random(4) === 0 ? 10 + this.random(110) : undefined;
    this.log.push(`in ${this.top}${cwd}: ${line}; kill at ${at}`);
    const result = await (line.startsWith?.('restbak') ? predictedUndo : call)(this.box, line, {
      cwd: this.top + cwd,
      intercept: faulty({ fault: 'KILL', at }),
    });
    this.log.push(`    ${result.code} ${result.err}`);
    assert.doesNotMatch(result.err, /internal error/);
    return result;
  }

  async edit(options) {
    const before = this.held();
    const to = this.pick(LETTERS);
    const files = FILES.filter(() => this.random(3) > 0).map(
      (file) => `${this.box.dir}/${this.top}/${file}`,
    );
    const rules = LETTERS.map((letter) => `-C/:${letter}/:${to}/`).join(' ');
    const flags = `--backup ${this.pick(['beside', 'store'])}`;
    if (files.length > 0)
      await this.command(`mulch -is ${flags} ${rules} ${files.join(' ')}`, options);
    for (const file of FILES)
      if (files.some((path) => path.endsWith(file))) this.generated.add(contentOf(file, to));
    for (const content of before) assert.ok(this.held().has(content), `an edit lost ${content}`);
  }

  /** Swaps `f` and `g`, or lets `sub` and its file change their names, with or without an edit. */
  rename(options) {
    const rules = this.pick(['-C/f/g/ -C/g/f/', '-C/sub/dir/ -C/dir/sub/ -C/h/i/ -C/i/h/']);
    const top = `${this.box.dir}/${this.top}`;
    const entries = fs
      .readdirSync(top, { recursive: true })
      .filter((name) => !name.includes('.'))
      .sort();
    const flags = this.pick([
      '--rename-only',
      '--rename -C/A/B/ --backup beside',
      '--rename -C/B/C/ --backup store',
    ]);
    return this.command(
      [
        'mulch',
        '-isw',
        ...`${flags} ${rules}`.split(' '),
        ...entries.map((name) => `${top}/${name}`),
      ],
      options,
    );
  }

  /** Moves files into directories that are made for them, or out of those. */
  moveFiles(options) {
    const rules = this.pick([
      '-C|sub/|new/deep/|',
      '-C|new/deep/|sub/|',
      '-C|f|dir/f|',
      '-C|dir/||',
    ]);
    return this.command(`mulch -ris --move ${rules}${this.pick(['', ' -C/A/C/'])}`, options);
  }

  /** Does to any entry what a user might: changes, replaces, protects, renames or removes it. */
  disturb() {
    const top = `${this.box.dir}/${this.top}`;
    const name = this.pick([...fs.readdirSync(top, { recursive: true }).sort(), 'sub', 'f', 'new']);
    const path = `${top}/${name}`;
    const way = fs.existsSync(path) ? this.pick(['write', 'chmod', 'rename', 'remove']) : 'write';
    const isFile = way !== 'write' && fs.statSync(path).isFile();
    if (way === 'chmod') fs.chmodSync(path, isFile ? 0o600 : 0o700);
    else if (way === 'rename') fs.renameSync(path, `${path}${this.log.length}`);
    else fs.rmSync(path, { recursive: true, force: true });
    if (way === 'write') fs.writeFileSync(path, `own${this.log.length}`);
    this.log.push(`the user: ${way} ${name}`);
  }

  outsideEdit() {
    const file = this.pick(FILES);
    const path = this.box.path(`${this.top}/${file}`);
    const content = this.pick(
      [...LETTERS, `own${this.log.length}`, undefined].map(
        (letter) => letter && contentOf(file, letter),
      ),
    );
    if (fs.existsSync(path)) this.precious.delete(fs.readFileSync(path, 'utf8'));
    if (!content || this.random(2)) fs.rmSync(path, { force: true });
    if (content) fs.writeFileSync(path, content);
    if (content && !this.generated.has(content)) this.precious.add(content);
    this.log.push(`the user makes ${file}: ${content}`);
  }

  move() {
    const to = `${this.top}x`;
    fs.renameSync(this.box.path(this.top), this.box.path(to));
    this.log.push(`mv ${this.top} ${to}`);
    this.top = to;
  }

  undo(options) {
    const which = this.pick(['', '', ' --all', ` --run ${1 + this.random(4)}`, ' *', ' -S h']);
    return this.command(`restbak${which}${this.pick(['', '', '', ' --force'])}`, options);
  }

  async clean() {
    const [present, backups] = [this.present(), this.backups()];
    await this.command(
      `restbak --clean${this.pick(['', ` --run ${1 + this.random(4)}`, ' --everywhere'])}`,
    );
    assert.deepEqual(this.present(), present);
    const left = this.backups();
    const countIn = (contents, content) => contents.filter((other) => other === content).length;
    for (const content of backups)
      if (countIn(left, content) < countIn(backups, content)) this.precious.delete(content);
  }

  /** Runs `play`, and adds what happened to any failure. */
  async explained(play) {
    try {
      await play();
      this.box.remove();
    } catch (error) {
      throw new Error(`${error.message}\n${this.log.join('\n')}`, { cause: error });
    }
  }
}

const MOVES = [
  'edit',
  'edit',
  'edit',
  'edit',
  'undo',
  'undo',
  'undo',
  'outsideEdit',
  'move',
  'clean',
];

export function losesNothing(seed) {
  const game = new Game(seed);
  return game.explained(async () => {
    for (let turn = 0; turn < 20; turn++) {
      await game[game.pick(MOVES)]();
      const held = game.held();
      for (const content of game.precious) assert.ok(held.has(content), `${content} is lost`);
    }
  });
}

/** With no outside edit and no clean, `--all` ends at the first state, whatever came before. */
export function returnsToStart(seed, { renames = false } = {}) {
  const game = new Game(seed);
  const first = game.box.files('p/');
  return game.explained(async () => {
    for (let turn = 0; turn < 10; turn++) {
      const choice = game.random(10);
      if (renames && choice < 4) await game[choice < 3 ? 'rename' : 'moveFiles']({ cwd: '' });
      else if (choice < 6) await game.edit({ cwd: '' });
      else if (choice < 7) game.move();
      else
        await game.command(game.pick(['restbak', `restbak --run ${1 + game.random(4)}`]), {
          cwd: '',
        });
    }
    await game.command('restbak --all', { cwd: '', mayKill: false });
    fs.renameSync(game.box.path(game.top), game.box.path('p'));
    assert.deepEqual([game.box.files(), game.box.stored(), game.box.journals()], [first, [], []]);
  });
}

/** Whatever runs and users have done to the names, the dry run of each undo is right. */
export function isPredicted(seed) {
  const game = new Game(seed);
  const moves = ['rename', 'rename', 'moveFiles', 'moveFiles', 'edit', 'disturb', 'undo'];
  return game.explained(async () => {
    for (let turn = 0; turn < 8; turn++) await game[game.pick(moves)]({ cwd: '' });
    for (const line of ['restbak --all', 'restbak --all --force', 'restbak --clean'])
      await game.command(line, { cwd: '', mayKill: false });
  });
}
