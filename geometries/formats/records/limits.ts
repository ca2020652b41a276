/** The most that a mesh file may hold. They are far above what the solver can take, and keep a reader within about 1 GB. */
export const LIMITS = {
  faces: 1_000_000,
  elements: 2_000_000,
  vertices: 5_000_000,
  indices: 40_000_000,
  /** Cutting a polygon into triangles takes the square of its corners in time, or more. */
  corners: 10_000,
  /** Each face or element carries the names that hold it. */
  names: 10_000,
  overlaps: 1_000_000,
  megabytes: 500,
};

export type Limit = keyof typeof LIMITS;

const COARSER = 'Mesh the body more coarsely, or decimate the mesh.';
const WORDING: Record<Limit, readonly [what: string, cure: string]> = {
  faces: ['faces', COARSER],
  elements: ['elements', `Export only the surface. ${COARSER}`],
  vertices: ['vertices', COARSER],
  indices: ['entries in the lists of elements', COARSER],
  corners: ['corners on one face', 'Export the mesh as triangles.'],
  names: ['named objects and regions', 'Export only the body that is wanted.'],
  overlaps: ['overlaps between named regions', 'Export only the regions that are wanted.'],
  megabytes: ['MB of geometry once decompressed', COARSER],
};

export function pastLimit(limit: Limit): string {
  const [what, cure] = WORDING[limit];
  return `there are more than ${LIMITS[limit].toLocaleString('en-US')} ${what}, which is the limit. ${cure}`;
}
