// Shows each change of a run as a place, for a check that prints no diff.
import type { BytePath } from '../../base/paths.js';
import type { Reviewer } from '../../edit/review/reviewer.js';
import type { Engine } from '../../engine/engine.js';
import { discard, pump } from '../../stream/pump.js';
import { fileSource } from '../../stream/source.js';
import { changeSearch, type Place } from '../places.js';

export function placeLister(
  engine: Engine,
  show: (path: BytePath, place: Place) => void,
): Reviewer {
  let current = '' as BytePath;
  const search = changeSearch(engine, (place) => show(current, place));
  return {
    async reviewFile({ readAt }, path): Promise<boolean> {
      current = path;
      await pump(fileSource(readAt), search, discard);
      // The editor has read only as far as the first change, and now wants the count.
      await pump(fileSource(readAt), engine, discard);
      return true;
    },
  };
}
