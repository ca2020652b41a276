import { Matrix, solve as solveByLibrary } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { dot, flatten, norm, scale, subtract } from '../../../core/geometry/vector.ts';
import { PairField } from '../../../core/green/pair-field.ts';
import { cholesky, matmul } from '../../../core/linear/dense.ts';
import { factorPositive, solvePositive } from '../../../core/linear/cholesky.ts';
import { setGram, zeros } from '../../../core/linear/matrix.ts';
import { gmres } from '../../../core/linear/gmres.ts';
import { factor, solve, withPivots } from '../../../core/linear/lu.ts';
import { NodeSet } from '../../../core/quadrature/node-set.ts';
import { createRandom } from '../../../core/random.ts';
import { Arena, heap, withArena, withArenaAsync } from '../../../core/simd/heap.ts';
import { KernelPool } from '../../../core/simd/kernel-pool.ts';

const random = createRandom('kernels');
const numbers = (count) => Float64Array.from({ length: count }, () => 2 * random() - 1);
const gap = (a, b) => a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);
const plain = (data, rows) => Matrix.from1DArray(rows, data.length / rows, data);

describe('SIMD linear algebra against ml-matrix', () => {
  it.each([
    [1, 1, 1],
    [3, 5, 2],
    [7, 259, 9],
    [131, 6, 1027],
  ])('multiplies %i × %i by %i columns', (m, k, n) => {
    const [a, b] = [numbers(m * k), numbers(k * n)];
    expect(gap(matmul(a, b, m, k, n), plain(a, m).mmul(plain(b, k)).to1DArray())).toBeLessThan(1e-13);
  });

  it('multiplies a matrix by a vector', () =>
    withArena((arena) => {
      const [a, x, y] = [arena.copy(numbers(5 * 19)), arena.copy(numbers(19)), arena.floats(5)];
      heap().kernels.gemv(y.byteOffset, a.byteOffset, x.byteOffset, 5, 19);
      expect(gap(y, plain(a, 5).mmul(plain(x, 19)).to1DArray())).toBeLessThan(1e-14);
    }));

  it.each([1, 4, 13, 18, 23])('multiplies a symmetric matrix of %i rows from its lower triangle', (n) =>
    withArena((arena) => {
      const entries = plain(numbers(n * n), n);
      const whole = Matrix.add(entries, entries.transpose());
      const lower = arena.copy(whole.to1DArray().map((value, at) => (at % n <= at / n ? value : NaN)));
      const [x, y] = [arena.copy(numbers(n)), arena.copy(numbers(n))];
      heap().kernels.symv(y.byteOffset, lower.byteOffset, x.byteOffset, n);
      expect(gap(y, whole.mmul(plain(x, n)).to1DArray())).toBeLessThan(1e-14);
    }),
  );

  it.each([
    [2, 1],
    [9, 3],
    [150, 11],
  ])('solves %i equations for %i right-hand sides, pivoting', (n, count) =>
    withArenaAsync(async (arena) => {
      const [a, b, pool] = [numbers(n * n), numbers(n * count), new KernelPool({ workers: 1 })];
      a[0] = 0;
      const [factors, x] = [withPivots(arena, { data: arena.copy(a), rows: n, columns: n }), arena.copy(b)];
      await factor(pool, [factors]);
      await solve(pool, [{ factors, address: x.byteOffset, step: n, count }]);
      expect(gap(x, solveByLibrary(plain(a, n), plain(b, count).transpose()).transpose().to1DArray())).toBeLessThan(
        1e-9,
      );
    }),
  );

  it.each([
    [1, 1],
    [37, 3],
    [301, 131],
  ])('forms, factors and solves a positive matrix of %i rows for %i right-hand sides', (n, count) =>
    withArenaAsync(async (arena) => {
      const [pool, a, b] = [new KernelPool({ workers: 1 }), zeros(arena, n, n), numbers(n * count)];
      const root = { data: arena.copy(numbers(2 * n * n)), rows: n, columns: 2 * n };
      await setGram(pool, a, root);
      const gram = plain(root.data, n).mmul(plain(root.data, n).transpose());
      expect(gap(a.data, gram.to1DArray())).toBeLessThan(1e-12);
      await factorPositive(pool, a);
      const [whole, half] = [0, 1].map(() => ({ data: arena.copy(b), rows: count, columns: n }));
      await solvePositive(pool, a, whole);
      await solvePositive(pool, a, half, true);
      expect(gap(b, plain(whole.data, count).mmul(gram).to1DArray())).toBeLessThan(1e-12);
      const [x, y] = [whole, half].map(({ data }) => plain(data, count));
      expect(gap(y.mmul(y.transpose()).to1DArray(), x.mmul(plain(b, count).transpose()).to1DArray())).toBeLessThan(
        1e-12,
      );
    }),
  );

  it('factors a definite matrix, and leaves an indefinite one alone', () => {
    const root = plain(numbers(61 * 70), 61);
    const definite = Float64Array.from(root.mmul(root.transpose()).to1DArray());
    const lower = definite.slice();
    expect(cholesky(lower, 61)).toBe(true);
    const triangle = plain(
      lower.map((value, at) => (at % 61 <= at / 61 ? value : 0)),
      61,
    );
    expect(gap(definite, triangle.mmul(triangle.transpose()).to1DArray())).toBeLessThan(1e-12);
    definite[60 * 62] = 0;
    const copy = definite.slice();
    expect(cholesky(copy, 61)).toBe(false);
    expect(copy).toEqual(definite);
  });

  it('solves by GMRES to the residual that it reports', () =>
    withArenaAsync(async (arena) => {
      const a = arena.copy(numbers(1600).map((value, at) => value / 10 + Number(at % 41 === 0)));
      const [wanted, b] = [arena.copy(numbers(40)), arena.floats(40)];
      const apply = async (x, out) => void heap().kernels.gemv(out.byteOffset, a.byteOffset, x.byteOffset, 40, 40);
      await apply(wanted, b);
      expect(await gmres(apply, b, 1e-11)).toBeLessThan(1e-11);
      expect(gap(b, wanted)).toBeLessThan(1e-10);
    }));
});

describe('SIMD Laplace kernels against plain sums', () => {
  const [count, x] = [37, [1.3, -0.4, 1.1]];
  const nodes = Array.from({ length: count + 1 }, () => ({ z: [...numbers(3)], a: [...numbers(3)], q: random() }));
  const charge = ({ z }, at) => 1 / (4 * Math.PI * norm(subtract(z, at)));
  const volume = ({ z, a }, at) => dot(subtract(z, at), a) / (8 * Math.PI * norm(subtract(z, at)));
  const solid = (node, at) => (2 * volume(node, at)) / norm(subtract(node.z, at)) ** 2;
  const sum = (term) => (at) => nodes.slice(0, count).reduce((total, node) => total + term(node, at), 0);
  const slope = (f, c) => (at) => (f(at.with(c, at[c] + 1e-4)) - f(at.with(c, at[c] - 1e-4))) / 2e-4;
  const jet = (f) =>
    [
      f,
      ...[0, 1, 2].map((c) => slope(f, c)),
      ...['00', '01', '02', '11', '12', '22'].map(([a, b]) => slope(slope(f, +a), +b)),
    ].map((g) => g(x));

  // An odd count, with a live node in the spare lane.
  const arena = new Arena();
  const nodeSet = NodeSet.allocate(arena, count + 1);
  nodes.forEach(({ z, a }, i) => nodeSet.set(i, z, a));
  const q = arena.copy(nodes.map((node) => node.q)).byteOffset;
  const call = (name, length, ...rest) => {
    const out = arena.floats(length + 1);
    heap().kernels[name](out.byteOffset, nodeSet.address, nodeSet.stride, count, ...x, ...rest);
    expect(out[length]).toBe(0);
    return out.subarray(0, length);
  };
  const rows = (terms) => terms.flatMap((term) => nodes.slice(0, count).map((node) => term(node)(x)));

  it('gives rows of each kernel and of its gradient', () => {
    expect(gap(call('addChargeRow', count, 1), rows([(node) => (at) => charge(node, at)]))).toBeLessThan(1e-15);
    expect(gap(call('solidRow', count), rows([(node) => (at) => solid(node, at)]))).toBeLessThan(1e-15);
    for (const [name, kernel] of [
      ['chargeGradientRows', charge],
      ['solidGradientRows', solid],
    ]) {
      expect(
        gap(call(name, 3 * count), rows([0, 1, 2].map((c) => (node) => slope((at) => kernel(node, at), c)))),
      ).toBeLessThan(1e-7);
    }
  });

  it('gives fields with two derivatives', () => {
    const charges = [...call('chargeField', 4, q), ...call('chargeCurvature', 6, q)];
    expect(gap(charges, jet(sum((node, at) => node.q * charge(node, at))))).toBeLessThan(1e-6);
    expect(
      gap(call('layerField', 10, q, 0.7), jet(sum((node, at) => node.q * solid(node, at) - 0.7 * volume(node, at)))),
    ).toBeLessThan(1e-6);
  });

  it('gives the same row and field from kept distances', () => {
    const tight = NodeSet.allocate(arena, count);
    nodes.slice(0, count).forEach(({ z, a }, i) => tight.set(i, z, a));
    const [row, kept, field] = [count + 1, count + 1, 4].map((length) => arena.floats(length));
    kept[count] = NaN;
    heap().kernels.addKeptRow(row.byteOffset, kept.byteOffset, tight.address, count, ...x, 0.7);
    heap().kernels.keptField(field.byteOffset, kept.byteOffset, tight.address, count, ...x, q);
    expect([...row]).toEqual([...call('addChargeRow', count, 0.7), 0]);
    expect(field).toEqual(call('chargeField', 4, q));
  });

  it('sums the free-space pairs', () => {
    const sites = nodes.slice(0, 7);
    const field = new PairField('addCoulombPairs', 7).at(
      flatten(sites.map(({ z }) => z)),
      Float64Array.from(sites, (site) => site.q),
    );
    sites.forEach(({ z }, j) => {
      const others = sites.toSpliced(j, 1);
      expect(field.potential[j]).toBeCloseTo(
        others.reduce((total, site) => total + site.q * charge(site, z), 0),
        14,
      );
      const pulls = others.map((site) =>
        scale(subtract(site.z, z), (site.q * charge(site, z)) / norm(subtract(site.z, z)) ** 2),
      );
      expect(field.gradient[3 * j + 1]).toBeCloseTo(
        pulls.reduce((total, pull) => total + pull[1], 0),
        13,
      );
    });
  });
});

describe('the shared heap and the pool', () => {
  it('reuses released memory, zeroed and merged', () => {
    const address = withArena((arena) => [1, 2, 3].map(() => arena.floats(1e6).fill(1))[0].byteOffset);
    withArena((arena) => {
      const array = arena.floats(3e6);
      expect(array.byteOffset).toBe(address);
      expect(array.includes(1)).toBe(false);
    });
  });

  it('factors a large matrix to the same bits with one thread and with two', async () => {
    const [n, a] = [1700, numbers(1700 ** 2)];
    const results = [];
    for (const workers of [1, 2]) {
      const pool = new KernelPool({ workers });
      await withArenaAsync(async (arena) => {
        const [factors, x] = [
          withPivots(arena, { data: arena.copy(a), rows: n, columns: n }),
          arena.copy(a.filter((_, at) => at % n === 5)),
        ];
        await factor(pool, [factors]);
        await solve(pool, [{ factors, address: x.byteOffset, step: n, count: 1 }]);
        results.push(x.slice());
      });
      await pool.close();
    }
    expect(results[1]).toEqual(results[0]);
    expect(
      gap(
        results[0],
        results[0].map((_, i) => Number(i === 5)),
      ),
    ).toBeLessThan(1e-9);
  });

  it('stops at an abort', async () => {
    const controller = new AbortController();
    const pool = new KernelPool({ workers: 1, signal: controller.signal });
    await withArenaAsync(async (arena) => {
      const work = factor(pool, [
        withPivots(arena, { data: arena.copy(numbers(1500 ** 2)), rows: 1500, columns: 1500 }),
      ]);
      controller.abort(new Error('enough'));
      await expect(work).rejects.toThrow('enough');
    });
  });
});
