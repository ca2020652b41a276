// The Thomson problem: charges on the wall, with Σ 1/r over pairs.
//   narrowcap optimize --domain sphere --traps 12 --objective docs/examples/thomson.ts
import type { ObjectiveDefinition } from 'narrowcap';

const distance = (a: readonly number[], b: readonly number[]): number =>
  Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);

export default {
  name: 'thomson',
  sites: 'surface',
  energy(points) {
    let sum = 0;
    for (let j = 0; j < points.length; j++) for (let k = 0; k < j; k++) sum += 1 / distance(points[j], points[k]);
    return sum;
  },
  // Optional, and about 6N times cheaper than the differences that would stand in for it.
  gradient: (points) =>
    points.map((a) => {
      const slope = [0, 0, 0];
      for (const b of points) {
        if (b === a) continue;
        const r = distance(a, b);
        for (let i = 0; i < 3; i++) slope[i] -= (a[i] - b[i]) / (r * r * r);
      }
      return slope;
    }),
} satisfies ObjectiveDefinition;
