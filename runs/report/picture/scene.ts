import type { Vec3 } from '../../../core/geometry/vector.ts';

/** The body as pictures need it, centred and shrunk into the unit ball. Node and the browser share this folder. */
export interface Scene {
  readonly vertices: Float32Array;
  readonly triangles: Uint32Array;
  /** The axis that points up: the one along which the body is thinnest. The centre of mass is at height 0. */
  readonly up: number;
  /** A map's value at each vertex, from 0 at its minimum to 1 at its maximum. */
  readonly levels?: Float32Array;
}

/** One placement in a scene. */
export interface Marks {
  readonly points: readonly Vec3[];
  readonly radii: readonly number[];
  /** Present for discs on the wall. */
  readonly normals?: readonly Vec3[];
  readonly colour: string;
  /** Written beside the points. */
  readonly names?: readonly string[];
}

/** Marks that the viewer's pickers can choose. */
export interface Choice {
  readonly label: string;
  readonly caption: string;
  readonly marks: Marks;
}

/** What the page hands to its viewer. Arrays are in base 64. */
export interface ViewerData {
  readonly vertices: string;
  readonly triangles: string;
  readonly levels?: string;
  readonly up: number;
  /** For each N, its distinct minima. */
  readonly groups: readonly { readonly label: string; readonly choices: readonly Choice[] }[];
  readonly firstGroup: number;
}

/** An orthographic camera: the directions of the picture's right and top, and the one toward the eye. */
export interface View {
  readonly right: Vec3;
  readonly top: Vec3;
  readonly eye: Vec3;
}

export const AZIMUTH = -1.15;
export const ELEVATION = 0.68;

export function lookFrom(up: number, azimuth = AZIMUTH, elevation = ELEVATION): View {
  const [c, s, level, rise] = [Math.cos(azimuth), Math.sin(azimuth), Math.cos(elevation), Math.sin(elevation)];
  const turn = (a: Vec3): Vec3 => [a[(5 - up) % 3], a[(6 - up) % 3], a[(7 - up) % 3]];
  return { right: turn([-s, c, 0]), top: turn([-rise * c, -rise * s, level]), eye: turn([level * c, level * s, rise]) };
}

/** Stems tie so many traps at most to the body's middle plane; more would hide each other. */
export const MAX_STEMS = 30;

/** The line from each trap to the middle plane, which shows the height that a flat picture loses. */
export function stems({ up }: Scene, { points, normals }: Marks): [Vec3, Vec3][] {
  if (normals || points.length > MAX_STEMS) return [];
  return points.map((point) => [point, point.with(up, 0) as unknown as Vec3]);
}
