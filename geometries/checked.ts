import type { Surface } from '../core/geometry/surface.ts';
import type { Vec3 } from '../core/geometry/vector.ts';

/** The shapes of a mesh's faces, measured on their corners. Angles are in degrees. */
export interface ElementQuality {
  readonly minAngle: number;
  readonly maxAngle: number;
  /** A face's longest side over its height above that side, scaled to be 1 for an equilateral triangle or a square. */
  readonly maxAspectRatio: number;
  readonly medianAspectRatio: number;
  /** Faces whose aspect ratio is above 10. */
  readonly slivers: number;
  /** The middle of the face with the largest aspect ratio. */
  readonly worstPoint: Vec3;
  readonly minEdge: number;
  readonly maxEdge: number;
}

export interface MeshSummary {
  readonly format: string;
  /** Corner vertices and faces of the wall, after repairs. */
  readonly vertices: number;
  readonly faces: number;
  /** The highest order of an element: 1 if none is curved. */
  readonly order: number;
  readonly quality: ElementQuality;
}

/** One of the bodies in a file. */
export interface PieceSummary {
  /** By volume, 1 being the largest. */
  readonly rank: number;
  /** Of its object or its volume in the file. */
  readonly name?: string;
  readonly volume: number;
  /** Whether it is the domain, or a part of it. */
  readonly chosen: boolean;
}

/** A surface with what its checks found out. */
export interface CheckedSurface extends Surface {
  readonly obstacles?: number;
  /** In order of rank. */
  readonly pieces?: readonly PieceSummary[];
  readonly describeMesh?: () => MeshSummary;
}
