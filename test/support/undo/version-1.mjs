import { createHash } from 'node:crypto';

/** Puts a journal about `/site` where the first release would have, had it run in the sandbox. */
export function addVersion1Journal(box, id, text, state = '../state') {
  const key = createHash('sha256').update(box.dir).digest('hex').slice(0, 32);
  box.write(`${state}/mulch/runs/${key}/${id}.jsonl`, text.replaceAll('/site', box.dir));
}
