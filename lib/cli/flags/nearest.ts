function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, i) => i);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min(row[j + 1]! + 1, next[j]! + 1, row[j]! + Number(a[i] !== b[j])));
    }
    row = next;
  }
  return row[b.length]!;
}

/** The candidate that `typed` most likely stands for. */
export function nearest(typed: string, candidates: readonly string[]): string {
  const word = typed.toLowerCase().slice(0, 40);
  const distanceTo = (candidate: string): number =>
    candidate.startsWith(word) ? 0 : candidate.includes(word) ? 1.5 : editDistance(word, candidate);
  return candidates.reduce((best, candidate) =>
    distanceTo(candidate) < distanceTo(best) ? candidate : best,
  );
}
