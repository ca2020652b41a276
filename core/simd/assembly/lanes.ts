// Arrays of f64 in linear memory, one number or two lanes at a time.

export const QUARTER_OVER_PI: f64 = 0.25 / Math.PI;

export function at(array: usize, i: i32): usize {
  return array + ((<usize>i) << 3);
}

export function get(array: usize, i: i32): f64 {
  return load<f64>(at(array, i));
}

export function set(array: usize, i: i32, value: f64): void {
  store<f64>(at(array, i), value);
}

export function addTo(array: usize, i: i32, value: f64): void {
  set(array, i, get(array, i) + value);
}

export function get2(array: usize, i: i32): v128 {
  return v128.load(at(array, i));
}

export function set2(array: usize, i: i32, value: v128): void {
  v128.store(at(array, i), value);
}

/** Element i in both lanes. */
export function both(array: usize, i: i32): v128 {
  return v128.load64_splat(at(array, i));
}

/** Stores lanes i and i + 1 of an array of n, and nothing past its end. */
export function setWithin(array: usize, i: i32, n: i32, value: v128): void {
  if (i + 1 < n) set2(array, i, value);
  else v128.store64_lane(at(array, i), value, 0);
}

export function addWithin(array: usize, i: i32, n: i32, value: v128): void {
  setWithin(array, i, n, add(get2(array, i), value));
}

/** Zeroes the lane that lies past the end of an array of n. */
export function within(i: i32, n: i32, value: v128): v128 {
  if (i + 1 < n) return value;
  return f64x2.replace_lane(value, 1, 0);
}

export function splat(value: f64): v128 {
  return f64x2.splat(value);
}

export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

/** sum + a·b */
export function mac(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

export function dot3(ax: v128, ay: v128, az: v128, bx: v128, by: v128, bz: v128): v128 {
  return mac(mac(mul(ax, bx), ay, by), az, bz);
}

export function total(a: v128): f64 {
  return f64x2.extract_lane(a, 0) + f64x2.extract_lane(a, 1);
}

/** 1/|d|, or 0 where d = 0, which drops a node's action on itself. */
export function inverseLength(dx: v128, dy: v128, dz: v128): v128 {
  const squared = dot3(dx, dy, dz, dx, dy, dz);
  return v128.and(f64x2.div(splat(1), f64x2.sqrt(squared)), f64x2.gt(squared, splat(0)));
}

/** Writes to each page of an array without changing it. A fresh page that is read first costs two faults, not one. */
export function claim(array: usize, n: i32): void {
  const end = at(array, n);
  for (let page = array; page < end; page = (page | 4095) + 1) atomic.or<i32>(page, 0);
}

export function clear(array: usize, n: i32): void {
  memory.fill(array, 0, (<usize>n) << 3);
}

export function even(n: i32): i32 {
  return (n + 1) & ~1;
}
