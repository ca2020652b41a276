import { InputError } from '../../../core/errors.ts';
import type { Vec3 } from '../../../core/geometry/vector.ts';
import { quote } from '../../../core/text/quote.ts';
import type { Directory } from './directory.ts';

/** What ImageJ, OME or tifffile says of a stack in its first page. */
export interface Description {
  /** How many pages there are along each axis that they run through, by the axis's name. */
  readonly axes: Readonly<Record<string, number>>;
  /** The sides of a voxel, each with its unit; NaN where the file gives none. Undefined without a calibration. */
  readonly sides?: readonly (readonly [length: number, unit: string])[];
}

const MICRONS: readonly (readonly [RegExp, number])[] = [
  [/^(nm|nanomet(er|re)s?)$/, 1e-3],
  [/^(([uµμ]|\\u00b5|&#181;)m|microns?|micromet(er|re)s?)$/, 1],
  [/^(mm|millimet(er|re)s?)$/, 1e3],
  [/^(cm|centimet(er|re)s?)$/, 1e4],
];

function imageJ(text: string, page: Directory): Description {
  const value = (key: string): string | undefined => new RegExp(`^${key}=(.*)$`, 'm').exec(text)?.[1].trim();
  const [channels, frames] = ['channels', 'frames'].map((key) => Number(value(key) ?? 1));
  const slices = Number(value('slices') ?? Number(value('images')) / (channels * frames));
  const [dx, dy] = [1 / (page.number('xResolution') ?? NaN), 1 / (page.number('yResolution') ?? NaN)];
  const [unit, spacing] = [value('unit'), value('spacing')];
  const isCalibrated = unit !== undefined || spacing !== undefined || [dx, dy].some((side) => side > 0 && side !== 1);
  const sides = [
    [dx, unit ?? ''],
    [dy, value('yunit') ?? unit ?? ''],
    [Math.abs(Number(spacing)), value('zunit') ?? unit ?? ''],
  ] as const;
  return { axes: { channels, slices, frames }, sides: isCalibrated ? sides : undefined };
}

function ome(pixels: string): Description {
  const value = (key: string): string | undefined => new RegExp(`\\s${key}=["']([^"']*)`).exec(pixels)?.[1];
  const [channels, slices, frames] = [...'CZT'].map((axis) => Number(value(`Size${axis}`) ?? 1));
  const sides = [...'XYZ'].map(
    (axis) => [Number(value(`PhysicalSize${axis}`)), value(`PhysicalSize${axis}Unit`) ?? 'µm'] as const,
  );
  return { axes: { channels, slices, frames }, sides: sides[0][0] > 0 ? sides : undefined };
}

export function readDescription(page: Directory): Description {
  const text = page.text('description');
  if (text.startsWith('ImageJ=')) return imageJ(text, page);
  const pixels = /<(?:\w{1,20}:)?Pixels(\s[^<>]*)/.exec(text)?.[1];
  if (pixels) return ome(pixels);
  const shape = /^\{"shape": \[([\d, ]{1,100})\]/.exec(text)?.[1].split(',').map(Number) ?? [];
  const [slices, ...others] = shape.filter((length) => length > 1).slice(0, -2).reverse();
  return { axes: slices ? { volumes: others.reduce((a, b) => a * b, 1), slices } : {} };
}

/** The sides of a voxel in the unit of x, with what the user should know of them. */
export function calibration(name: string, { sides }: Description): { voxel: Vec3; warnings: string[] } {
  const cure = 'Give the sides of a voxel with --voxel dx,dy,dz.';
  if (!sides) return { voxel: [1, 1, 1], warnings: [`${name} has no calibration, so voxels are unit cubes. ${cure}`] };
  const microns = (unit: string): number => MICRONS.find(([names]) => names.test(unit.toLowerCase()))?.[1] ?? NaN;
  const [x, y, z] = sides.map(([length, unit], axis) => {
    // ImageJ leaves out a side of 1.
    const side = (Number.isNaN(length) ? 1 : length) * (unit === sides[0][1] ? 1 : microns(unit) / microns(sides[0][1]));
    if (side > 0 && side < Infinity) return side;
    throw new InputError(`${name} gives a voxel's side in ${'xyz'[axis]} as ${length} ${quote(unit)}. ${cure}`);
  });
  const missing = [...'xyz'].filter((_, axis) => Number.isNaN(sides[axis][0]));
  const warning = `${name} gives no side for a voxel in ${missing.join(' or ')}, so it is taken as 1. ${cure}`;
  return { voxel: [x, y, z], warnings: missing.length > 0 ? [warning] : [] };
}
