import type { InspectResult } from '../../commands/inspect.ts';
import { facts, short, small, triple } from '../text.ts';

/** The summary lists no more parts or pieces than this. */
const MOST_LISTED = 20;

function listed(items: readonly string[]): string | undefined {
  const more = items.length > MOST_LISTED ? `; --json lists all ${items.length}` : '';
  return items.length > 0 ? items.slice(0, MOST_LISTED).join('; ') + more : undefined;
}

const describePiece = ({ rank, name, volume, chosen }: InspectResult['pieces'][number]): string =>
  `${rank}${name === undefined ? '' : ` ${name}`} (volume ${short(volume, 4)}${chosen ? ', in use' : ''})`;

export function inspectSummary(result: InspectResult): string[] {
  const { inputs, cost, repairs, mesh, symmetry, obstacles, parts, pieces } = result;
  const quality = mesh?.quality;
  return [
    facts({
      domain: inputs.domain,
      volume: short(result.volume, 10),
      area: short(result.area, 10),
      genus: String(result.genus),
      bounds: result.bounds.map((corner) => triple(corner, 6)).join(' to '),
      obstacles: obstacles > 0 ? String(obstacles) : undefined,
      wall: `${result.patches} patches, ${result.smooth ? 'smooth' : 'not smooth, so it takes windows but no point sources'}`,
      symmetry: symmetry ? `a group of ${symmetry.order} motions` : 'none used',
      mesh:
        mesh && `${mesh.format}, ${mesh.vertices} vertices, ${mesh.faces} ${mesh.order > 1 ? 'curved' : 'flat'} faces`,
      edges: quality && `${short(quality.minEdge, 3)} to ${short(quality.maxEdge, 3)} long`,
      angles: quality && `${short(quality.minAngle, 3)}° to ${short(quality.maxAngle, 3)}°`,
      'aspect ratio':
        quality &&
        `median ${short(quality.medianAspectRatio, 3)}, worst ${short(quality.maxAspectRatio, 3)} at ${triple(quality.worstPoint, 4)}; ${quality.slivers} slivers`,
      parts: listed(parts.map(({ name, area }) => `${name} (area ${short(area, 4)})`)),
      pieces: listed(pieces.length > 1 || pieces[0]?.name ? pieces.map(describePiece) : []),
      repairs: repairs.length > 0 ? repairs.join(' ') : 'none',
      [`solve to ${small(inputs.tolerance)}`]: `${cost.method}, about ${cost.unknowns} unknowns, ${short(cost.seconds, 2)} s and ${short(cost.bytes / 1e9, 2)} GB`,
    }),
  ];
}
