// The pass that removes a UTF-8 BOM at the start of an input.
import { startsWith, UTF8_BOM } from '../../base/bom.js';
import { EMPTY } from '../../base/utf8.js';
import type { Rule } from '../../rules/rule.js';
import type { Workspace } from '../kernels/workspace.js';
import type { InputFacts, StageOptions } from '../stage.js';
import { ScanStage } from './scan-stage.js';

export class BomStage extends ScanStage {
  private isAtStart = true;

  constructor(
    space: Workspace,
    rules: readonly Rule[],
    options: StageOptions,
    private readonly facts: InputFacts,
  ) {
    super(space, rules, options, UTF8_BOM.length);
  }

  override skip(text: Buffer): void {
    super.skip(text);
    this.isAtStart = text.length === 0;
  }

  protected *scan(from: number, to: number, isEnd: boolean): Generator<void, number> {
    // The BOM of UTF-16 looks the same once it has been converted.
    if (!this.isAtStart || !this.facts.isBytes || this.facts.keepsBom) return to;
    const head = this.space.bytes.subarray(from, to);
    const hasBom = startsWith(head, UTF8_BOM);
    if (!hasBom && !isEnd && startsWith(UTF8_BOM, head)) return from;
    this.isAtStart = false;
    if (hasBom && this.replace(from, from + UTF8_BOM.length, EMPTY)) yield;
    return to;
  }
}
