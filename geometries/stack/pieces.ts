import { InputError } from '../../core/errors.ts';
import type { Vec3 } from '../../core/geometry/vector.ts';
import type { FileOptions } from '../options.ts';
import type { Mask } from './mask.ts';

/** A piece or a cavity is noise if it has fewer voxels than a cube of side 3, and less than this share of the body. */
const [SPECK_VOXELS, SPECK_SHARE] = [27, 0.005];
const MOST_LISTED = 8;
/** What a cell holds while the pieces are sorted out. */
const [EMPTY, BODY, COUNTED, OUTSIDE] = [0, 1, 2, 3];

interface Region {
  readonly seed: number;
  readonly voxels: number;
}

/** The rows beside a row, each as an offset and how far past a run's ends it is reached. */
type Neighbours = readonly (readonly [offset: number, reach: number])[];

/** Voxels of the body join by their faces and the others by their edges too, so that the two never cross. */
function neighbours({ strides: [, row, sheet] }: Mask, of: 'body' | 'rest'): Neighbours {
  const straight = [row, -row, sheet, -sheet].map((offset) => [offset, Number(of === 'rest')] as const);
  const diagonal = [row + sheet, row - sheet, sheet - row, -row - sheet].map((offset) => [offset, 0] as const);
  return of === 'body' ? straight : [...straight, ...diagonal];
}

/** Gives the region of the seed's value another one, a run at a time, and counts its voxels. */
function flood(cells: Uint8Array, seed: number, value: number, beside: Neighbours): number {
  const old = cells[seed];
  let voxels = 0;
  for (const seeds = [seed]; seeds.length > 0;) {
    let from = seeds.pop() as number;
    if (cells[from] !== old) continue;
    let to = from;
    while (from > 0 && cells[from - 1] === old) from--;
    while (to < cells.length && cells[to] === old) to++;
    cells.fill(value, from, to);
    voxels += to - from;
    for (const [offset, reach] of beside) {
      const end = Math.min(cells.length, to + offset + reach);
      for (let at = Math.max(0, from + offset - reach); at < end; at++) {
        if (cells[at] !== old) continue;
        seeds.push(at);
        while (at < end && cells[at] === old) at++;
      }
    }
  }
  return voxels;
}

/** The regions of one value, largest first, which are left as COUNTED. */
function regionsOf(cells: Uint8Array, value: number, beside: Neighbours): Region[] {
  const regions: Region[] = [];
  for (let seed = cells.indexOf(value); seed >= 0; seed = cells.indexOf(value, seed))
    regions.push({ seed, voxels: flood(cells, seed, COUNTED, beside) });
  return regions.sort((a, b) => b.voxels - a.voxels);
}

function keepOnly(cells: Uint8Array, value: number): void {
  for (let at = 0; at < cells.length; at++) cells[at] = cells[at] === value ? BODY : EMPTY;
}

const total = (regions: readonly Region[]): number => regions.reduce((sum, { voxels }) => sum + voxels, 0);
const specksAmong = (regions: readonly Region[], body: Region): Region[] =>
  regions.filter(({ voxels }) => voxels < Math.min(SPECK_VOXELS, SPECK_SHARE * body.voxels));
const amount = (specks: readonly Region[], body: Region, one: string, many: string): string =>
  `${specks.length} ${specks.length === 1 ? one : many} of under ${SPECK_VOXELS} voxels, ` +
  `${Number(((100 * total(specks)) / body.voxels).toPrecision(2))}% of the volume`;

export interface Isolated {
  /** In the body that is left. */
  readonly voxels: number;
  /** The voxels of each piece that there was, largest first. */
  readonly pieces: readonly number[];
  readonly repairs: readonly string[];
}

/** Leaves one connected body in the mask, with its cavities but without specks of noise. */
export function isolatePiece(name: string, mask: Mask, voxel: Vec3, { piece, repair }: FileOptions): Isolated {
  const { cells } = mask;
  const [inBody, inRest] = [neighbours(mask, 'body'), neighbours(mask, 'rest')];
  const pieces = regionsOf(cells, BODY, inBody);
  const unchosen = (fault: string): InputError => {
    const shown = pieces.slice(0, MOST_LISTED).map(({ seed, voxels }, k) => {
      const volume = Number((voxels * voxel[0] * voxel[1] * voxel[2]).toPrecision(4));
      return `${k + 1} (volume ${volume}, from voxel ${[0, 1, 2].map((axis) => mask.coordinate(seed, axis)).join(', ')})`;
    });
    const more = pieces.length > MOST_LISTED ? `; ${pieces.length - MOST_LISTED} more` : '';
    return new InputError(`${fault} Choose one with --piece: ${shown.join('; ')}${more}.`);
  };
  if (typeof piece === 'string') throw unchosen('The pieces of a stack have ranks, not names.');
  const body = pieces.at((piece ?? 1) - 1);
  if (!body) throw unchosen(`${name} has no piece ${piece}.`);

  const repairs: string[] = [];
  if (piece === undefined && pieces.length > 1) {
    const specks = specksAmong(pieces, body);
    if (specks.length < pieces.length - 1 || (total(specks) > SPECK_SHARE * body.voxels && !repair))
      throw unchosen(`${name} holds ${pieces.length} separate bodies, and no molecule can get from one to another.`);
    repairs.push(`Left out ${amount(specks, body, 'speck', 'specks')}.`);
  }
  flood(cells, body.seed, BODY, inBody);
  if (pieces.length > 1) keepOnly(cells, BODY);

  flood(cells, 0, OUTSIDE, inRest);
  const pinholes = specksAmong(regionsOf(cells, EMPTY, inRest), body);
  if (pinholes.length > 0) {
    const found = amount(pinholes, body, 'cavity', 'cavities');
    if (total(pinholes) > SPECK_SHARE * body.voxels && !repair)
      throw new InputError(`The body in ${name} has ${found}. If they are noise, fill them with --repair.`);
    for (const { seed } of pinholes) flood(cells, seed, BODY, inRest);
    repairs.push(`Filled ${found}.`);
  }
  keepOnly(cells, BODY);
  return { voxels: body.voxels + total(pinholes), pieces: pieces.map(({ voxels }) => voxels), repairs };
}
