import type { Vec3 } from '../../../core/geometry/vector.ts';

export interface Mesh {
  readonly vertices: Float32Array;
  readonly triangles: Uint32Array;
}

/** A tinted surface: a part of the wall, or the boundary of a region. */
export interface Layer extends Mesh {
  readonly name: string;
  readonly colour: string;
  readonly absorbs?: boolean;
}

/** A point that is no site. */
export interface Pin {
  readonly kind: 'release' | 'repair';
  readonly point: Vec3;
}

/** Three orthonormal, right-handed directions of a scene. */
export type Directions = readonly [Vec3, Vec3, Vec3];

/**
 * The body as pictures need it: centred, shrunk into the unit ball, and turned so that its thinnest axis is the third
 * and points up. The centre of mass is at height 0. Node and the browser share this folder.
 */
export interface Scene extends Mesh {
  /** The user's x, y and z. */
  readonly compass: Directions;
  /** The scene's unit, in the user's. */
  readonly size: number;
  readonly layers: readonly Layer[];
  readonly pins: readonly Pin[];
  /** A field's value at each vertex, from 0 to 1 along the colour bar. It makes the wall opaque. */
  readonly levels?: Float32Array;
}

/** One placement in a scene. */
export interface Marks {
  readonly points: readonly Vec3[];
  readonly radii: readonly number[];
  /** Present for discs on the wall. */
  readonly normals?: readonly Vec3[];
  readonly colour: string;
  /** So many of the first sites are fixed. */
  readonly fixed: number;
  /** For each active constraint, the indices of the one or two sites that it holds. */
  readonly held: readonly (readonly number[])[];
  /** The three views look along these. If the sites lie in a plane, the last is its normal. */
  readonly axes: Directions;
  /** Written beside the points, in place of their numbers. */
  readonly names?: readonly string[];
}

/** Marks that the viewer's pickers can choose. */
export interface Choice {
  readonly label: string;
  readonly caption: string;
  readonly marks: Marks;
}

/** One entry of the viewer's first picker, such as one N with its distinct minima. */
export interface Group<Place = Scene> {
  readonly label: string;
  readonly scene: Place;
  readonly choices: readonly Choice[];
}

/** With its arrays in base 64. */
export type Packed<Kind> = { readonly [Key in keyof Kind]: Kind[Key] extends ArrayBufferView ? string : Kind[Key] };
export type PackedScene = Packed<Omit<Scene, 'layers' | 'levels'>> & {
  readonly layers: readonly Packed<Layer>[];
  readonly levels?: string;
};

/** What the page hands to its viewer. */
export interface ViewerData {
  readonly scenes: readonly PackedScene[];
  readonly groups: readonly Group<number>[];
  readonly firstGroup: number;
  readonly home: View;
}

/** An orthographic camera: the directions of the picture's right and top, and the one toward the eye. */
export interface View {
  readonly right: Vec3;
  readonly top: Vec3;
  readonly eye: Vec3;
}

export const UP: Vec3 = [0, 0, 1];

/** More sites than this are a crowd, whose stems and numbers would hide each other. */
export const CROWD = 30;

/** More than this are a throng, and are drawn as plain dots. */
export const THRONG = 300;

/** The line from each trap off the middle plane to that plane, which shows the height that a flat picture loses. */
export function stems({ points, radii, normals }: Marks): [Vec3, Vec3][] {
  if (normals || points.length > CROWD) return [];
  return points.filter(([, , z], j) => Math.abs(z) > radii[j]).map((point) => [point, [point[0], point[1], 0]]);
}
