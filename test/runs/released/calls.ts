const points = [
  [0.3, 0.1, 0],
  [-0.4, 0, 0.2],
];
const shared = { domain: 'sphere', workers: 1, cache: false };

/** Calls of the released library, each with every option that adds fields to its result. */
export const CALLS = [
  ['optimize', { ...shared, traps: 3, radius: 0.01, starts: 2, diffusivity: 2, seed: 3 }],
  ['optimize', { ...shared, traps: 2, radius: 0.01, starts: 2, objective: 'receptors' }],
  ['study', { ...shared, traps: '2..8', starts: 1, radius: 0.01 }],
  ['compare', { ...shared, traps: 3, seeds: 2, budget: 200, optimizers: ['multistart-newton'] }],
  ['energy', { ...shared, points, radius: [0.01, 0.02] }],
  ['green', { ...shared, source: points[0], targets: [points[1]] }],
  ['green', { ...shared, source: points[0], onSurface: true, side: 'exterior' }],
  ['map', shared],
  ['inspect', { domain: 'box:1,2,3' }],
  ['inspect', { domain: 'docs/examples/domains/room.obj' }],
  ['simulate', { domain: 'sphere', workers: 1, points, radius: 0.2, paths: 64 }],
];

/** Each leaf of a JSON value as `path: type`, with [] for any index. */
export function fieldsOf(value, path = '') {
  if (Array.isArray(value)) return [...new Set(value.flatMap((item) => fieldsOf(item, `${path}[]`)))];
  if (value === null || value === undefined) return [];
  if (typeof value !== 'object') return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, item]) => fieldsOf(item, path ? `${path}.${key}` : key));
}
