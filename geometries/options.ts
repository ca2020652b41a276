import { InputError } from '../core/errors.ts';

/** How a file becomes a body. */
export interface FileOptions {
  /** One of several bodies: its rank in volume, 1 being the largest, or the name of an object or a volume. */
  readonly piece?: number | string;
  /** The voxel values that make up the body. */
  readonly label?: readonly number[];
  /** The sides of a voxel. Default: the stack's own calibration. */
  readonly voxel?: readonly [number, number, number];
  /** Allows repairs that change the shape. */
  readonly repair?: boolean;
}

export interface LoadOptions extends FileOptions {
  /** Values for names that stand for numbers in a spec such as `ellipsoid:1,1,c`, or in a definition. */
  readonly parameters?: Readonly<Record<string, number>>;
}

const SOURCES = {
  formula: { described: 'is given by formulas', takes: [] },
  mesh: { described: 'is a mesh', takes: ['piece', 'repair'] },
  stack: { described: 'is a stack', takes: ['piece', 'repair', 'label', 'voxel'] },
};
const PURPOSES: Record<keyof FileOptions, string> = {
  piece: 'chooses a body in a mesh or a stack',
  repair: 'mends a mesh',
  label: 'chooses the voxels of a TIFF stack',
  voxel: 'sets the voxel size of a TIFF stack',
};

/** Refuses an option that would have no effect on this kind of domain. */
export function refuseOptions(name: string, source: keyof typeof SOURCES, options: FileOptions): void {
  const { described, takes }: { described: string; takes: string[] } = SOURCES[source];
  for (const [option, purpose] of Object.entries(PURPOSES)) {
    const value = options[option as keyof FileOptions];
    if (value !== undefined && value !== false && !takes.includes(option))
      throw new InputError(`--${option} ${purpose}, but ${name} ${described}. Leave the option out.`);
  }
}
