// Expansions about spheres, in the harmonics of core/absorption/balls/expansions.ts: Y of mean square 1/(2n + 1), and
// I = (a/r)ⁿ⁺¹ Y. A complex coefficient (n, m), m ≥ 0, fills the two lanes at index n(n + 1)/2 + m.
// A sphere is eight numbers: centre, radius, degree, the degree that it shares with a node set, and its first index.
import { irregular, mirror, term } from './harmonics';
import { add, addWithin, at, both, clear, dot3, get, get2, mac, mul, set2, splat, sub, total, within } from './lanes';

const RADIUS = 3;
const DEGREE = 4;
const NODE_DEGREE = 5;
const FIRST = 6;

/** Nodes are taken in blocks of this many, each array of which stays in the first-level cache. */
const BLOCK = 64;
// A block's arrays: ξ = a·d/r², |ξ|², I(m, m), and the real factor I(n, m)/I(m, m) at two degrees.
const XI = 0;
const SQUARED = 3 * BLOCK;
const DIAGONAL = 4 * BLOCK;
const FACTOR = 6 * BLOCK;
const EARLIER = 7 * BLOCK;
const OWN = 8 * BLOCK;

function entry(expansion: usize, n: i32, m: i32): usize {
  return expansion + ((<usize>(((n * (n + 1)) >> 1) + m)) << 4);
}

/** The degree, at most `most`, after which ratioⁿ is below `accuracy`. */
function degreeFor(ratio: f64, accuracy: f64, most: i32): i32 {
  let degree = 0;
  for (let power = ratio; degree < most && power > accuracy; power *= ratio) degree++;
  return degree;
}

/** Fills a block for m = 0, and returns the largest a/r. */
function openBlock(block: usize, nodes: usize, stride: i32, count: i32, sphere: usize): f64 {
  const radius = both(sphere, RADIUS);
  let largest = splat(0);
  for (let i = 0; i < count; i += 2) {
    const dx = within(i, count, sub(get2(nodes, i), both(sphere, 0)));
    const dy = within(i, count, sub(get2(nodes, stride + i), both(sphere, 1)));
    const dz = within(i, count, sub(get2(nodes, 2 * stride + i), both(sphere, 2)));
    const factor = within(i, count, f64x2.div(radius, dot3(dx, dy, dz, dx, dy, dz)));
    const ratio = f64x2.sqrt(mul(factor, radius));
    set2(block, XI + i, mul(factor, dx));
    set2(block, XI + BLOCK + i, mul(factor, dy));
    set2(block, XI + 2 * BLOCK + i, mul(factor, dz));
    set2(block, SQUARED + i, mul(factor, radius));
    set2(block, DIAGONAL + i, ratio);
    set2(block, DIAGONAL + BLOCK + i, splat(0));
    largest = f64x2.pmax(largest, ratio);
  }
  return max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
}

/** Moves a block on to I(m, m), from m − 1. */
function openColumn(block: usize, count: i32, m: i32): void {
  const scale = splat(sqrt(1 - 0.5 / <f64>max(m, 1)));
  for (let i = 0; i < count; i += 2) {
    set2(block, FACTOR + i, splat(1));
    set2(block, EARLIER + i, splat(0));
    if (m == 0) continue;
    const x = mul(scale, get2(block, XI + i));
    const y = mul(scale, get2(block, XI + BLOCK + i));
    const re = get2(block, DIAGONAL + i);
    const im = get2(block, DIAGONAL + BLOCK + i);
    set2(block, DIAGONAL + i, sub(mul(x, re), mul(y, im)));
    set2(block, DIAGONAL + BLOCK + i, mac(mul(x, im), y, re));
  }
}

/** Returns the factor of degree n at the two nodes from `node`, and leaves that of degree n + 1. */
function advance(node: usize, alpha: v128, beta: v128): v128 {
  const factor = v128.load(node, 8 * FACTOR);
  const rising = mul(mul(alpha, v128.load(node, 8 * (XI + 2 * BLOCK))), factor);
  v128.store(node, sub(rising, mul(mul(beta, v128.load(node, 8 * SQUARED)), v128.load(node, 8 * EARLIER))), 8 * FACTOR);
  v128.store(node, factor, 8 * EARLIER);
  return factor;
}

/** out += Σ M·I of every sphere, at n nodes. With `whole`, up to each sphere's own degree. */
export function addMultipoleFields(
  block: usize,
  out: usize,
  nodeSet: usize,
  stride: i32,
  n: i32,
  spheres: usize,
  sphereCount: i32,
  multipoles: usize,
  recurrence: usize,
  accuracy: f64,
  whole: bool,
): void {
  for (let first = 0; first < n; first += BLOCK) {
    const count = min(BLOCK, n - first);
    const end = at(block, count);
    for (let sphere = spheres; sphere < at(spheres, 8 * sphereCount); sphere += 64) {
      const ratio = openBlock(block, at(nodeSet, first), stride, count, sphere);
      const degree = degreeFor(ratio, accuracy, <i32>get(sphere, whole ? DEGREE : NODE_DEGREE));
      const own = at(multipoles, <i32>get(sphere, FIRST));
      for (let m = 0; m <= degree; m++) {
        openColumn(block, count, m);
        clear(at(block, OWN), 2 * BLOCK);
        for (let l = m; l <= degree; l++) {
          const alpha = both(entry(recurrence, l, m), 0);
          const beta = both(entry(recurrence, l, m), 1);
          const re = both(entry(own, l, m), 0);
          const im = both(entry(own, l, m), 1);
          for (let node = block; node < end; node += 16) {
            const factor = advance(node, alpha, beta);
            v128.store(node, mac(v128.load(node, 8 * OWN), re, factor), 8 * OWN);
            v128.store(node, mac(v128.load(node, 8 * (OWN + BLOCK)), im, factor), 8 * (OWN + BLOCK));
          }
        }
        for (let i = 0; i < count; i += 2) {
          const real = mul(get2(block, OWN + i), get2(block, DIAGONAL + i));
          const value = sub(real, mul(get2(block, OWN + BLOCK + i), get2(block, DIAGONAL + BLOCK + i)));
          addWithin(at(out, first), i, count, m == 0 ? value : add(value, value));
        }
      }
    }
  }
}

function addPair(to: usize, re: v128, im: v128): void {
  v128.store(to, add(v128.load(to), f64x2(total(re), total(im))));
}

/** Three expansions of `size` numbers each, to one above the sphere's node degree: Σ weight·a꜀·I over the nodes. */
export function addNodeMoments(
  block: usize,
  moments: usize,
  size: i32,
  nodeSet: usize,
  stride: i32,
  n: i32,
  weights: usize,
  sphere: usize,
  recurrence: usize,
  accuracy: f64,
): void {
  for (let first = 0; first < n; first += BLOCK) {
    const count = min(BLOCK, n - first);
    const end = at(block, count);
    const ratio = openBlock(block, at(nodeSet, first), stride, count, sphere);
    const degree = degreeFor(ratio, accuracy, <i32>get(sphere, NODE_DEGREE)) + 1;
    for (let m = 0; m <= degree; m++) {
      openColumn(block, count, m);
      for (let c = 0; c < 3; c++) {
        for (let i = 0; i < count; i += 2) {
          const weight = within(i, count, mul(get2(weights, first + i), get2(nodeSet, (3 + c) * stride + first + i)));
          set2(block, OWN + 2 * c * BLOCK + i, mul(weight, get2(block, DIAGONAL + i)));
          set2(block, OWN + (2 * c + 1) * BLOCK + i, mul(weight, get2(block, DIAGONAL + BLOCK + i)));
        }
      }
      for (let l = m; l <= degree; l++) {
        const alpha = both(entry(recurrence, l, m), 0);
        const beta = both(entry(recurrence, l, m), 1);
        let xRe = splat(0);
        let xIm = xRe;
        let yRe = xRe;
        let yIm = xRe;
        let zRe = xRe;
        let zIm = xRe;
        for (let node = block; node < end; node += 16) {
          const factor = advance(node, alpha, beta);
          xRe = mac(xRe, factor, v128.load(node, 8 * OWN));
          xIm = mac(xIm, factor, v128.load(node, 8 * (OWN + BLOCK)));
          yRe = mac(yRe, factor, v128.load(node, 8 * (OWN + 2 * BLOCK)));
          yIm = mac(yIm, factor, v128.load(node, 8 * (OWN + 3 * BLOCK)));
          zRe = mac(zRe, factor, v128.load(node, 8 * (OWN + 4 * BLOCK)));
          zIm = mac(zIm, factor, v128.load(node, 8 * (OWN + 5 * BLOCK)));
        }
        addPair(entry(moments, l, m), xRe, xIm);
        addPair(entry(at(moments, size), l, m), yRe, yIm);
        addPair(entry(at(moments, 2 * size), l, m), zRe, zIm);
      }
    }
  }
}

/**
 * Adds to one sphere's local expansion the multipoles of every other. With A = √((n − m)!(n + m)!), the coefficient
 * (n, m) adds to conj (j, k) through (−1)ʲ A(n + j, m + k)/A(n, m)A(j, k). The factorials are kept in range by a
 * length `unit`: `scales` holds unitⁿ/A in both lanes.
 */
export function addTranslations(
  scratch: usize,
  locals: usize,
  target: usize,
  spheres: usize,
  sphereCount: i32,
  multipoles: usize,
  scales: usize,
  unit: f64,
  accuracy: f64,
): void {
  const out = at(locals, <i32>get(target, FIRST));
  for (let source = spheres; source < at(spheres, 8 * sphereCount); source += 64) {
    if (source == target) continue;
    const x = get(target, 0) - get(source, 0);
    const y = get(target, 1) - get(source, 1);
    const z = get(target, 2) - get(source, 2);
    const gap = sqrt(x * x + y * y + z * z);
    const from = get(source, RADIUS);
    const to = get(target, RADIUS);
    const p = degreeFor(from / (gap - to), accuracy, <i32>get(source, DEGREE));
    const q = degreeFor(to / (gap - from), accuracy, <i32>get(target, DEGREE));
    const sum = degreeFor((from + to) / gap, accuracy, p + q);
    const table = term(scratch, p + 1, 0);
    irregular(table, sum + 1, (unit * x) / gap, (unit * y) / gap, (unit * z) / gap);
    const own = at(multipoles, <i32>get(source, FIRST));
    let power = (unit * from) / gap;
    for (let n = 0; n <= p; n++, power *= from / gap) {
      for (let m = 0; m <= n; m++) {
        const scale = mul(splat(power), v128.load(entry(scales, n, m)));
        v128.store(term(scratch, n, m), mul(scale, v128.load(entry(own, n, m))));
      }
    }
    mirror(scratch, p + 1);
    power = 1;
    for (let j = 0; j <= q; j++, power *= -to / gap) {
      addLocalDegree(entry(out, j, 0), entry(scales, j, 0), power, scratch, min(p, sum - j), table, j);
    }
  }
}

/** out(k) += power · scales(k) · conj Σ source(n, m) · table(n + j, m + k) over n ≤ p, for two k at a time. */
function addLocalDegree(out: usize, scales: usize, power: f64, source: usize, p: i32, table: usize, j: i32): void {
  for (let k = 0; k <= j; k += 2) {
    let real0 = splat(0);
    let imaginary0 = real0;
    let real1 = real0;
    let imaginary1 = real0;
    let from = source;
    for (let n = 0; n <= p; n++) {
      let other = term(table, n + j, k - n);
      for (const end = term(source, n, n); from <= end; from += 16, other += 16) {
        const re = v128.load64_splat(from);
        const im = v128.load64_splat(from, 8);
        const first = v128.load(other);
        const second = v128.load(other, 16);
        real0 = mac(real0, re, first);
        imaginary0 = mac(imaginary0, im, first);
        real1 = mac(real1, re, second);
        imaginary1 = mac(imaginary1, im, second);
      }
    }
    addConjugate(at(out, 2 * k), power * get(scales, 2 * k), real0, imaginary0);
    if (k < j) addConjugate(at(out, 2 * k + 2), power * get(scales, 2 * k + 2), real1, imaginary1);
  }
}

/** to += scale · conj(a + i·b) */
function addConjugate(to: usize, scale: f64, a: v128, b: v128): void {
  const value = sub(mul(a, f64x2(1, -1)), v128.shuffle<f64>(b, b, 1, 0));
  v128.store(to, mac(v128.load(to), splat(scale), value));
}
