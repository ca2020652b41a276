// The passes of the fast multipole method over a complete binary tree: box k has the children 2k + 1 and 2k + 2.
import { contract, convolve, correlate, irregular, mirror, regular, term } from './harmonics';
import { at, clear, get, QUARTER_OVER_PI, set } from './lanes';
import { addSum } from './laplace';
import { axpy } from './products';

/** Twelve numbers, written by the caller. Counts and addresses are whole numbers held as f64. */
@unmanaged
class Expansions {
  order: f64;
  firstLeaf: f64;
  /** Expansions use lengths times this, so that high powers stay in range. */
  scale: f64;
  boxes: f64;
  lists: f64;
  multipoles: f64;
  locals: f64;
  nodeSet: f64;
  stride: f64;
  potentials: f64;
  /** The strengths of the charge kernel and of the solid-angle kernel; 0 for none. */
  charges: f64;
  values: f64;
}

/** Eight numbers. In the lists, [far, near) are the boxes that act by expansions and [near, end) those that act directly. */
@unmanaged
class Box {
  x: f64;
  y: f64;
  z: f64;
  from: f64;
  to: f64;
  far: f64;
  near: f64;
  end: f64;
}

function boxOf(expansions: Expansions, index: i32): Box {
  return changetype<Box>(at(<usize>expansions.boxes, 8 * index));
}

function expansionOf(expansions: Expansions, all: f64, index: i32): usize {
  return at(<usize>all, 2 * index * <i32>(expansions.order * expansions.order));
}

function regularAt(out: usize, expansions: Expansions, box: Box, x: f64, y: f64, z: f64): void {
  regular(
    out,
    <i32>expansions.order,
    expansions.scale * (x - box.x),
    expansions.scale * (y - box.y),
    expansions.scale * (z - box.z),
  );
}

function regularAtNode(out: usize, expansions: Expansions, box: Box, i: i32): void {
  const nodeSet = <usize>expansions.nodeSet;
  const stride = <i32>expansions.stride;
  regularAt(out, expansions, box, get(nodeSet, i), get(nodeSet, stride + i), get(nodeSet, 2 * stride + i));
}

function expandLeaf(scratch: usize, expansions: Expansions, box: Box, out: usize): void {
  const p = <i32>expansions.order;
  const stride = <i32>expansions.stride;
  const normals = at(<usize>expansions.nodeSet, 3 * stride);
  const dipole = term(scratch, p, 0);
  for (let i = <i32>box.from; i < <i32>box.to; i++) {
    const charge = expansions.charges == 0 ? 0 : expansions.scale * get(<usize>expansions.charges, i);
    const strength = expansions.values == 0 ? 0 : expansions.scale * get(<usize>expansions.values, i);
    regularAtNode(scratch, expansions, box, i);
    mirror(scratch, p);
    if (charge != 0) axpy(out, QUARTER_OVER_PI * charge, scratch, 2 * p * p);
    if (strength == 0) continue;
    // The solid-angle kernel is −a·∇ of a charge, and a·∇Υ is the addition theorem's term of degree 1.
    const factor = -strength * expansions.scale;
    regular(
      dipole,
      2,
      factor * get(normals, i),
      factor * get(normals, stride + i),
      factor * get(normals, 2 * stride + i),
    );
    mirror(dipole, 2);
    convolve(out, dipole, 1, 2, scratch, p);
  }
}

/** Forms the multipole expansions of box `index` and of its descendants before `stop`; later ones are already there. */
export function gatherMultipoles(scratch: usize, address: usize, index: i32, stop: i32): void {
  if (index >= stop) return;
  const expansions = changetype<Expansions>(address);
  const p = <i32>expansions.order;
  const box = boxOf(expansions, index);
  const out = expansionOf(expansions, expansions.multipoles, index);
  clear(out, 2 * p * p);
  if (index >= <i32>expansions.firstLeaf) expandLeaf(scratch, expansions, box, out);
  else {
    for (let child = 2 * index + 1; child <= 2 * index + 2; child++) {
      gatherMultipoles(scratch, address, child, stop);
      const inner = boxOf(expansions, child);
      regularAt(scratch, expansions, box, inner.x, inner.y, inner.z);
      mirror(scratch, p);
      convolve(out, scratch, 0, p, expansionOf(expansions, expansions.multipoles, child), p);
    }
  }
  mirror(out, p);
}

function vanishes(array: usize, n: i32): bool {
  for (let i = 0; i < n; i++) if (get(array, i) != 0) return false;
  return true;
}

function evaluateLeaf(scratch: usize, expansions: Expansions, box: Box, local: usize): void {
  const nodeSet = <usize>expansions.nodeSet;
  const stride = <i32>expansions.stride;
  const from = <i32>box.from;
  for (let i = from; i < <i32>box.to; i++) {
    regularAtNode(scratch, expansions, box, i);
    set(<usize>expansions.potentials, i, contract(scratch, local, <i32>expansions.order));
  }
  const out = at(<usize>expansions.potentials, from);
  for (let k = <i32>box.near; k < <i32>box.end; k++) {
    const source = boxOf(expansions, <i32>get(<usize>expansions.lists, k));
    const first = <i32>source.from;
    const count = <i32>source.to - first;
    for (let solid = 0; solid < 2; solid++) {
      const strengths = <usize>(solid ? expansions.values : expansions.charges);
      const q = at(strengths, first);
      if (strengths == 0 || vanishes(q, count)) continue;
      addSum(0, out, at(nodeSet, from), stride, <i32>box.to - from, at(nodeSet, first), stride, count, q, solid == 1);
    }
  }
}

/** Forms the local expansions of box `index` and of its descendants before `stop`, and the potentials in the leaves. */
export function spreadLocals(scratch: usize, address: usize, index: i32, stop: i32): void {
  if (index >= stop) return;
  const expansions = changetype<Expansions>(address);
  const p = <i32>expansions.order;
  const box = boxOf(expansions, index);
  const out = expansionOf(expansions, expansions.locals, index);
  clear(out, 2 * p * p);
  if (index > 0) {
    const parent = (index - 1) >> 1;
    regularAt(scratch, expansions, boxOf(expansions, parent), box.x, box.y, box.z);
    mirror(scratch, p);
    correlate(out, scratch, expansionOf(expansions, expansions.locals, parent), p, 1);
  }
  for (let k = <i32>box.far; k < <i32>box.near; k++) {
    const other = <i32>get(<usize>expansions.lists, k);
    const source = boxOf(expansions, other);
    irregular(
      scratch,
      p,
      expansions.scale * (box.x - source.x),
      expansions.scale * (box.y - source.y),
      expansions.scale * (box.z - source.z),
    );
    correlate(out, expansionOf(expansions, expansions.multipoles, other), scratch, p, -1);
  }
  mirror(out, p);
  if (index >= <i32>expansions.firstLeaf) evaluateLeaf(scratch, expansions, box, out);
  else for (let child = 1; child <= 2; child++) spreadLocals(scratch, address, 2 * index + child, stop);
}
