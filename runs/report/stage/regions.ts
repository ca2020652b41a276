import type { Body, Domain, TriangleMesh } from '../../../core/geometry/body.ts';
import { parsePart } from '../../../core/geometry/part.ts';
import type { Patch, Surface } from '../../../core/geometry/surface.ts';
import type { Vec3 } from '../../../core/geometry/vector.ts';
import type { Sites } from '../../../core/objective.ts';
import { partTriangles, volumeWhere, wallWhere } from '../../../core/triangles/region.ts';
import { weld } from '../../../core/triangles/weld.ts';
import type { RepairRecord } from '../../../geometries/mesh/record.ts';
import { ALLOWED, COPLANAR, PARTS, REPAIRED } from '../picture/colours.ts';

export interface RegionInputs {
  readonly sites: Sites;
  readonly within?: string;
  readonly absorb?: string;
  /** Sites that lie in the allowed region. */
  readonly free?: readonly Vec3[];
  /** The windows' true shapes, where they were solved for. */
  readonly windows?: TriangleMesh;
}

/** A surface that the pictures tint. */
export interface Region {
  readonly name: string;
  readonly colour: string;
  readonly absorbs?: boolean;
  readonly mesh: TriangleMesh;
}

/** As fine as the wall under it. */
const PART_TRIANGLES = 8000;
/** Every wall has these parts, which need no colour. */
const UNIVERSAL = ['outer', 'obstacles', 'all'];
/** A part with more than this share of the area is the rest of the wall, against which the others show. */
const BACKGROUND = 0.5;
/** More parts than this that cover the wall, as a box's faces do, would show through each other and mix their colours. */
const MOST_TILES = 4;
/** More rings than this would bury the picture. The changed faces still show. */
const MOST_RINGS = 40;

/** The flat triangles between the corners of a mesh's patches. */
function cornersOf(patches: readonly Patch[]): TriangleMesh {
  const corners = patches.flatMap((patch) => [
    patch.point(-1, -1),
    patch.point(1, -1),
    patch.point(1, 1),
    patch.point(-1, 1),
  ]);
  return weld(
    corners.flat(),
    patches.flatMap((_, k) => [0, 1, 2, 0, 2, 3].map((corner) => 4 * k + corner)),
  );
}

/** The allowed region and the absorbing part, or else, among windows, the largest named parts; and what was repaired. */
export function regionsOf(
  body: Body,
  wall: TriangleMesh,
  { sites, within, absorb, free = [], windows }: RegionInputs,
): { regions: Region[]; repairs: Vec3[] } {
  const domain = body as Domain;
  const meshOf = (text: string, option: string, onWall: boolean, seeds: readonly Vec3[]): TriangleMesh => {
    const part = parsePart(text, body, option);
    if (part.kind === 'named') return partTriangles(domain, part.name, PART_TRIANGLES);
    return (onWall ? wallWhere : volumeWhere)(body, wall, part.condition, seeds);
  };
  const regions: Region[] = [];
  if (within !== undefined) {
    regions.push({
      name: `allowed: ${within}`,
      colour: ALLOWED,
      mesh: meshOf(within, '--within', sites === 'surface', free),
    });
  }
  if (absorb !== undefined) {
    regions.push({
      name: `absorbing: ${absorb}`,
      colour: COPLANAR,
      absorbs: true,
      mesh: meshOf(absorb, '--absorb', true, []),
    });
  }
  if (windows) regions.push({ name: 'windows', colour: COPLANAR, absorbs: true, mesh: windows });
  const { changes = [], patches }: Surface & RepairRecord = domain.surface;
  if (regions.length === 0 && sites === 'surface') {
    const named = body.parts
      .filter(({ name, area }) => !UNIVERSAL.includes(name) && area <= BACKGROUND * body.area)
      .filter(({ name }) => name !== 'holes' || changes.length === 0)
      .sort((a, b) => b.area - a.area);
    const tiled = named.length > MOST_TILES && named.reduce((sum, { area }) => sum + area, 0) > 0.99 * body.area;
    for (const [k, { name }] of named.slice(0, tiled ? 0 : PARTS.length).entries()) {
      regions.push({ name, colour: PARTS[k], mesh: partTriangles(domain, name, PART_TRIANGLES) });
    }
  }
  const changed = [...new Set(changes.flatMap((change) => change.patches))].map((index) => patches[index]);
  if (changed.length > 0) regions.push({ name: 'repaired faces', colour: REPAIRED, mesh: cornersOf(changed) });
  return { regions, repairs: changes.slice(0, MOST_RINGS).map(({ point }) => point) };
}
