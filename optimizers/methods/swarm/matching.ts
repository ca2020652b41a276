import { munkres } from 'munkres';

/** For each site of `x`, the site of `target` in the same group that answers to it in the least-squares sense. */
export function matchSites(x: Float64Array, target: Float64Array, groups: readonly number[][]): number[] {
  const partners = Array<number>(x.length / 3).fill(0);
  const squared = (i: number, j: number): number =>
    (x[3 * i] - target[3 * j]) ** 2 + (x[3 * i + 1] - target[3 * j + 1]) ** 2 + (x[3 * i + 2] - target[3 * j + 2]) ** 2;
  for (const group of groups) {
    for (const i of group) partners[i] = i;
    // Once a swarm has gathered, every site is nearest to its namesake, and that is the best assignment.
    if (group.every((i) => group.every((j) => squared(i, i) <= squared(i, j)))) continue;
    const costs = group.map((i) => group.map((j) => squared(i, j)));
    for (const [i, j] of munkres(costs)) partners[group[i]] = group[j];
  }
  return partners;
}

/** Renumbers, in place, the sites of each array so that site j is the former `order[j]`. */
export function renumber(order: readonly number[], ...arrays: Float64Array[]): void {
  if (order.every((from, j) => from === j)) return;
  for (const array of arrays) array.set(array.map((_, i) => array[3 * order[Math.floor(i / 3)] + (i % 3)]));
}
