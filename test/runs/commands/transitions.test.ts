import { expect, test } from 'vitest';
import { study } from '../../../runs/index.ts';

test('in the torus the best traps leave the plane at N = 11, as Lindsay and others found', async () => {
  const { results, firstNonCoplanar } = await study({
    domain: 'torus',
    traps: [10, 11],
    tolerance: 1e-6,
    cache: false,
  });
  expect(firstNonCoplanar).toBe(11);
  expect(results).toMatchObject([true, false].map((coplanar) => ({ coplanar, converged: true, isLocalMinimum: true })));
});
