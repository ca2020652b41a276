/** Insertions, deletions, changes and swaps of neighbours that turn one word into the other. */
function editDistance(a: string, b: string): number {
  const d = Array.from({ length: a.length + 1 }, (_, i) => Array.from({ length: b.length + 1 }, (_, j) => i + j));
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      d[i][j] = Math.min(d[i - 1][j] + 1, d[i][j - 1] + 1, d[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (swapped) d[i][j] = Math.min(d[i][j], d[i - 2][j - 2] + 1);
    }
  }
  return d[a.length][b.length];
}

/** ` Did you mean "x"?` when one of the choices is close to the word, and nothing otherwise. */
export function suggest(word: string, choices: readonly string[]): string {
  const typed = word.slice(0, 40).toLowerCase();
  const [best] = choices
    .map((choice) => ({ choice, edits: editDistance(typed, choice.toLowerCase()) }))
    .filter(({ choice, edits }) => edits <= Math.round(choice.length / 3))
    .sort((a, b) => a.edits - b.edits);
  return best ? ` Did you mean "${best.choice}"?` : '';
}
