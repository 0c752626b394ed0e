// Decides what an RxMulch call does. The command and the library's function both carry out its plan.
import { attempt, MulchError, usageError } from '../base/errors.js';
import { native, pathText, toBytePath, type BytePath } from '../base/paths.js';
import { disk } from '../disk/calls.js';
import { leadsSomewhere } from '../disk/lookup.js';
import type { Rule } from '../rules/rule.js';
import { parseSwitch, type Switch } from '../rules/switch.js';

/** As a file's name, this stands for stdin or stdout. */
export const STANDARD_STREAM = '-' as BytePath;

/** RxMulch works on bytes, whatever the input's encoding is. */
export const AS_BYTES = { encoding: 'bytes' } as const;

/** What the command and the library do in their own ways. */
export interface RxmulchCaller {
  readonly onWarning: (message: string, path?: string) => void;
  readonly readControlFile: (name: string, reverse: boolean) => Promise<Rule[]>;
  /** Sees the instruction if it is a switch. */
  readonly onSwitch?: (text: string) => void;
  /** Is asked only about a regular file that exists. */
  readonly mayOverwrite: (outfile: BytePath) => boolean | Promise<boolean>;
}

export interface RxmulchFiles {
  readonly infile: BytePath | undefined;
  readonly outfile: BytePath | undefined;
}

export type RxmulchPlan = { readonly rules: Rule[] } & (
  | { readonly job: 'count' }
  | { readonly job: 'in-place'; readonly path: BytePath }
  | { readonly job: 'to-stdout' }
  /** `counts` says that the rule came with `/F`. */
  | { readonly job: 'to-file'; readonly path: BytePath; readonly counts: boolean }
);

/** An instruction is a switch if it has the form of one and names no file. Otherwise it names a control file. */
async function readInstruction(text: string, caller: RxmulchCaller): Promise<Switch> {
  if (!leadsSomewhere(toBytePath(text))) {
    const asSwitch = parseSwitch(text, caller.onWarning);
    if (asSwitch) {
      caller.onSwitch?.(text);
      return asSwitch;
    }
    if (/^\/[^/]*$/.test(text)) throw usageError({ kind: 'neither-switch-nor-file', given: text });
  }
  const reverse = /^-./s.test(text);
  const rules = await caller.readControlFile(text.slice(Number(reverse)), reverse);
  return { rules, counts: false, canChange: true };
}

/** Throws if the instruction is wrong, or if OUTFILE exists and may not be overwritten. */
export async function planRxmulch(
  instruction: string,
  { infile = STANDARD_STREAM, outfile }: RxmulchFiles,
  caller: RxmulchCaller,
): Promise<RxmulchPlan> {
  const { rules, counts, canChange } = await readInstruction(instruction, caller);
  if (counts && (outfile === undefined || !canChange)) {
    if (outfile !== undefined)
      caller.onWarning('not written, because the /F rule has no replacement', pathText(outfile));
    return { rules, job: 'count' };
  }
  if (outfile === undefined && infile !== STANDARD_STREAM)
    return { rules, job: 'in-place', path: infile };
  if (outfile === undefined || outfile === STANDARD_STREAM) return { rules, job: 'to-stdout' };
  const exists = attempt(() => disk.stat(native(outfile)))?.isFile();
  if (exists && !(await caller.mayOverwrite(outfile))) {
    throw new MulchError(
      'IO',
      { kind: 'output-exists' },
      {
        path: pathText(outfile),
      },
    );
  }
  return { rules, job: 'to-file', path: outfile, counts };
}
