// `--confirm-each`: shows each match among its lines, and takes one key.
import { toByteText } from '../../../base/paths.js';
import { EachMatch, type Question, type Reply } from '../../../edit/review/each-match.js';
import type { Reviewer } from '../../../edit/review/reviewer.js';
import type { Engine } from '../../../engine/engine.js';
import { shownName } from '../../output/coloured-diff.js';
import type { CommandIo } from '../../output/command-io.js';
import { describeMatch } from '../../output/match-in-context.js';
import { painted } from '../../terminal/colour.js';
import { KeyPrompt } from '../../terminal/key-prompt.js';

interface Answer {
  readonly key: string;
  readonly action: Extract<Reply, string> | 'edit';
  readonly help: string;
}

const CHOICES: readonly Answer[] = [
  { key: 'y', action: 'yes', help: 'make this change' },
  { key: 'n', action: 'no', help: 'leave this match as it is' },
  { key: 'a', action: 'file', help: 'make this change, and the rest in this file' },
  { key: 's', action: 'skip', help: 'leave this match, and the rest in this file' },
  { key: 'A', action: 'all', help: 'make this change, and all the rest in every file' },
  { key: 'q', action: 'quit', help: 'keep what was accepted, and leave the rest' },
  { key: 'b', action: 'back', help: 'go back to the previous match in this file' },
  { key: 'e', action: 'edit', help: 'type another replacement for this match' },
];

function choicesFor({ inFile }: Question): Answer[] {
  return CHOICES.filter(({ action }) =>
    action === 'back' ? inFile && inFile.number > 1 : action !== 'edit' || inFile,
  );
}

/** What is shown once, and the question itself, which is repeated after the help. */
function wordingOf(question: Question): [string, string] {
  const { path, line = 0, match, replacement, after, inFile } = question;
  const name = shownName(path);
  if (!inFile) {
    const newName = shownName(toByteText(replacement));
    return ['', `Rename ${painted(name, 'red')} to ${painted(newName, 'green')}?`];
  }
  const heading = `${name}:${line} (match ${inFile.number} of ${inFile.total})`;
  const excerpt = { line, before: inFile.editedBefore, text: match, replacement, after };
  return [describeMatch(heading, excerpt), 'Replace?'];
}

async function replyTo(question: Question, prompt: KeyPrompt): Promise<Reply> {
  const choices = choicesFor(question);
  const keys = [...choices.map(({ key }) => key), '?'];
  const help = choices.map(({ key, help }) => `  ${key}  ${help}\n`).join('');
  const [description, ask] = wordingOf(question);
  for (let shown = description; ; shown = help) {
    const pressed = (await prompt.askKey(`${shown}${ask} [${keys.join()}] `, keys)) ?? 'q';
    const action = choices.find(({ key }) => key === pressed)?.action;
    if (action === undefined) continue;
    if (action !== 'edit') return action;
    const typed = await prompt.askLine('Replace with: ');
    return typed === undefined ? 'quit' : Buffer.from(typed);
  }
}

export function confirmEach(engine: Engine, io: CommandIo): Reviewer {
  const prompt = new KeyPrompt('--confirm-each');
  return new EachMatch(engine, (question) => {
    io.progress.clear();
    return replyTo(question, prompt);
  });
}
