// What accurate quadrature adds to a panel's own Gauss rule, for the targets near it. A correction is p² weights for
// the solid-angle kernel, one number for the volume potential and, with two layers, p² weights for the charge kernel.
import { addTo, at, clear, get, QUARTER_OVER_PI, set } from './lanes';
import { addChargeRow, solidRow } from './laplace';
import { integrateNear, openCells } from './near-cells';
import { clearMoments, moments, openPanel, take, volume, width } from './panel';
import { axpy, dot, smallProduct } from './products';
import { integrateSelf, openSelfRule } from './self-rule';

/** A rule's analysis matrix, which follows its p nodes, padded to width × width. */
function padded(rule: usize, p: i32): usize {
  const out = take(width * width);
  clear(out, width * width);
  for (let k = 0; k < p; k++) memory.copy(at(out, k * width), at(rule, p + k * p), (<usize>p) << 3);
  return out;
}

/**
 * @param graded The polynomial under the charge kernel is the density times the area element.
 * @param nodes The panel's nodes within their node set.
 * @param own Index among the targets of the panel's first node, or a large negative number.
 * @param list `count` pairs of u32: a target, and the address of its correction.
 */
export function correctPanel(
  scratch: usize,
  series: usize,
  g: i32,
  p: i32,
  flat: bool,
  graded: bool,
  layers: i32,
  ruleU: usize,
  ruleV: usize,
  gaussRules: usize,
  cellOrder: i32,
  cellGap: f64,
  selfLines: i32,
  nodes: usize,
  stride: i32,
  targets: usize,
  targetStride: i32,
  own: i32,
  list: usize,
  count: i32,
): void {
  openPanel(scratch, series, g, p, layers, graded, gaussRules);
  const size = p * p;
  const analysisU = padded(ruleU, p);
  const analysisV = padded(ruleV, p);
  const partial = take(2 * width * width);
  const weights = at(partial, width * width);
  openSelfRule(selfLines, graded);
  openCells(cellOrder, cellGap);
  for (let entry = 0; entry < count; entry++) {
    const target = load<i32>(at(list, entry));
    const out = <usize>load<u32>(at(list, entry), 4);
    const x = get(targets, target);
    const y = get(targets, targetStride + target);
    const z = get(targets, 2 * targetStride + target);
    const node = target - own;
    clearMoments();
    if (node < 0 || node >= size) integrateNear(x, y, z);
    else if (!flat || layers == 2) integrateSelf(get(ruleU, node / p), get(ruleV, node % p), x, y, z);
    const charges = at(out, size + 1);
    set(out, size, (QUARTER_OVER_PI * volume) / 2 - solidRow(out, nodes, stride, size, x, y, z));
    if (layers == 2) addChargeRow(charges, nodes, stride, size, x, y, z, 1);
    for (let layer = 0; layer < layers; layer++) {
      clear(partial, 2 * width * width);
      smallProduct(partial, at(moments, layer * width * width), width, 1, analysisV, width, p, width);
      smallProduct(weights, analysisU, 1, width, partial, width, p, width);
      for (let i = 0, j = 0; i < p; i++) {
        for (let l = 0; l < p; l++, j++) {
          const weight = QUARTER_OVER_PI * get(weights, i * width + l);
          if (layer == 0) {
            set(out, j, weight - get(out, j));
            continue;
          }
          // The charge kernel acts on strengths: the polynomial times the node's area, which is the node set's seventh
          // array, or times its Gauss weights, which are twice the first rows of the analysis matrices.
          const measure = graded ? 4 * get(analysisU, i) * get(analysisV, l) : get(nodes, 6 * stride + j);
          set(charges, j, weight / measure - get(charges, j));
        }
      }
    }
  }
}

// The corrections of target i are the entries [starts[i], starts[i + 1]): first source, p², address, each a u32.

export function firstEntry(starts: usize, entries: usize, target: i32): usize {
  return entries + 12 * <usize>load<u32>(starts + ((<usize>target) << 2));
}

function weightsOf(entry: usize, solid: bool): usize {
  return at(<usize>load<u32>(entry, 8), solid ? 0 : load<i32>(entry, 4) + 1);
}

/** Adds a target's corrections to its row, and returns the correction to its volume potential. */
export function correctRow(row: usize, starts: usize, entries: usize, target: i32, solid: bool): f64 {
  let sum = 0.0;
  const end = firstEntry(starts, entries, target + 1);
  for (let entry = firstEntry(starts, entries, target); entry < end; entry += 12) {
    const size = load<i32>(entry, 4);
    if (row != 0) axpy(at(row, load<i32>(entry)), 1, weightsOf(entry, solid), size);
    sum += get(weightsOf(entry, true), size);
  }
  return sum;
}

/** out[i] += the corrections of target i applied to q, for i in [from, to). */
export function applyCorrections(
  _scratch: usize,
  out: usize,
  starts: usize,
  entries: usize,
  from: i32,
  to: i32,
  q: usize,
  solid: bool,
): void {
  for (let target = from; target < to; target++) {
    let sum = 0.0;
    const end = firstEntry(starts, entries, target + 1);
    for (let entry = firstEntry(starts, entries, target); entry < end; entry += 12) {
      sum += dot(weightsOf(entry, solid), at(q, load<i32>(entry)), load<i32>(entry, 4));
    }
    addTo(out, target, sum);
  }
}
