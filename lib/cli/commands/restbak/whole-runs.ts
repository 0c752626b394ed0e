// Undoes whole runs. On a terminal, an undo that can be done only in part asks first.
import { MulchError, rethrowIfBug } from '../../../base/errors.js';
import { plural } from '../../../base/wording.js';
import { currentDirectory } from '../../../disk/lookup.js';
import { undoAllRuns } from '../../../undo/all-runs.js';
import { runsToUndo, runToUndo, undoOneRun } from '../../../undo/choose-runs.js';
import { readable } from '../../../undo/clean.js';
import { Undo } from '../../../undo/undo.js';
import { MORE, type CommandIo } from '../../output/command-io.js';
import { Prompt } from '../../terminal/prompt.js';
import { isTerminal, STDERR, STDIN } from '../../terminal/terminal.js';
import type { RestbakRequest } from './request.js';

const MOST_SHOWN = 10;

export async function undoRuns(
  { action, runId, force, dryRun }: RestbakRequest,
  undo: Undo,
  onError: (error: unknown) => void,
): Promise<void> {
  const here = currentDirectory();
  return action === 'undo-all'
    ? undoAllRuns([...readable(runsToUndo(here, runId, force), onError)], undo, onError)
    : undoOneRun(runToUndo(here, runId, force), undo, dryRun);
}

/** Finds out by a dry run how many entries can go back, and why the others cannot. */
async function forecast(request: RestbakRequest): Promise<{ possible: number; reasons: string[] }> {
  const result = { possible: 0, reasons: [] as string[] };
  // The undo itself gives the notes and the warnings, and meets each error again.
  const ignore = (): void => undefined;
  const undo = new Undo({
    dryRun: true,
    onNote: ignore,
    onWarning: ignore,
    onOutcome({ status, error }): void {
      if (error) result.reasons.push(error.message);
      if (status === 'restored' || status === 'renamed') result.possible++;
    },
  });
  await undoRuns(request, undo, rethrowIfBug).catch(rethrowIfBug);
  return result;
}

/** Returns whether the undo is to be forced, or throws if the user wants none. */
export async function confirmPartialUndo(
  request: RestbakRequest,
  io: CommandIo,
): Promise<{ force: boolean }> {
  const { action, filespecs, force, dryRun, json } = request;
  const undoesRuns = action !== 'clean' && filespecs.length === 0;
  if (!undoesRuns || force || dryRun || json || !isTerminal(STDIN) || !isTerminal(STDERR))
    return { force };
  const { possible, reasons } = await forecast(request);
  const prompt = possible > 0 && reasons.length > 0 && Prompt.open();
  if (!prompt) return { force };
  const hidden = reasons.length - MOST_SHOWN;
  io.say(
    [
      `${plural(possible, 'change')} can be taken back, but ${reasons.length} cannot:`,
      ...reasons.slice(0, MOST_SHOWN),
      ...(hidden > 0 ? [`and ${hidden} more, which --dry-run lists`] : []),
    ].join(MORE),
  );
  const answer = await prompt.ask('Undo nothing, the rest, or all as with --force?', [
    'nothing',
    'rest',
    'all',
  ]);
  if (answer === 'rest' || answer === 'all') return { force: answer === 'all' };
  throw new MulchError('CHANGED', 'nothing was undone');
}
