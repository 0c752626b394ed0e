// Sends a real signal to a real run.
import { seeded } from './drive.mjs';
import { Sandbox, until } from './sandbox.mjs';

export const pages = (count, content) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [`d${i % 7}/f${i}`, content]));

export function signalAtRandomMoments(t, signal, { files, rounds }) {
  t.test(`${signal} at random moments`, async (t) => {
    const original = pages(files, 'old text\n');
    const box = new Sandbox(original);
    const random = seeded(signal.charCodeAt(3));
    for (let round = 0; round < rounds; round++) {
      // The list is never closed, so the run cannot end before the signal.
      const child = box.start(['mulch', '-0', 'old', 'new']);
      const names = Object.keys(original);
      child.stdin.write(`${names.join('\0')}\0`);
      const watched = names[random(names.length - 200)];
      await until(() => box.read(watched) !== original[watched]);
      await new Promise((resolve) => setTimeout(resolve, random(30)));
      child.kill(signal);
      t.equal((await child.done).code, signal);
      const found = box.files();
      t.ok(
        names.every((name) => /^(old|new) text\n$/.test(found[name])),
        'each file is wholly old or new',
      );
      if (signal !== 'SIGKILL') t.notMatch(Object.keys(found).join(), '.tmp', 'it cleaned up');
      t.equal(box.sh('restbak').code, 0);
      t.same(new Map(Object.entries(box.files()).sort()), new Map(Object.entries(original).sort()));
      t.same(box.journals(), []);
    }
  });
}
