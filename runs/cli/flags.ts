import { BASELINES, DEFAULT_OPTIMIZER, OPTIMIZERS } from '../../optimizers/names.ts';
import { DEFAULT_SEED, DEFAULT_SEEDS, LIMITS } from '../api/limits.ts';

export interface Flag {
  readonly kind: 'switch' | 'text' | 'number' | 'numbers' | 'list';
  readonly help: string;
  /** The library's name for it, where that is not the flag in camel case. */
  readonly option?: string;
  readonly alias?: string;
  /** Words that may stand among `numbers`, with their values. */
  readonly words?: ReadonlyMap<string, unknown>;
}

export type Flags = Readonly<Record<string, Flag>>;

export interface CommandLine {
  /** The name, and the folders that it takes. */
  readonly usage: string;
  readonly summary: string;
  /** By the heading that they have in --help. */
  readonly groups: Readonly<Record<string, Flags>>;
  readonly examples: readonly string[];
}

const flag = (kind: Flag['kind'], help: string, more?: Partial<Flag>): Flag => ({ kind, help, ...more });

const domain = flag(
  'text',
  'sphere[:r], ellipsoid[:a,b,c], torus[:R,r[,wave,n]], bloodcell, blob[:amplitude,l,m], teardrop:H, box:a,b,c, ' +
    'shell:b[,R], cylinder:r,L, capsule:r,L, a mesh (.stl .obj .ply .off .msh .vtk .vtp .vtu .inp .mdl), ' +
    'a stack (.tif) or your own shape (.js .mjs .ts .json)',
);
const Domain = {
  domain,
  piece: flag('text', 'One of several bodies in the file: its rank in volume, or its name'),
  label: flag('numbers', 'The voxel values that make up the body'),
  voxel: flag('numbers', "dx,dy,dz (default: the stack's calibration)"),
  repair: flag('switch', 'Allow repairs that change the shape: cap holes, resolve crossings, separate pinches'),
};
const tol = flag('number', 'Relative accuracy wanted (default 1e-8, and 1e-3 on meshes)', {
  option: 'tolerance',
  alias: 'tolerance',
});
const traps = flag('number', `Number of traps, at most ${LIMITS.traps}`);
const points = flag('text', 'File of sites: CSV, TSV, text, JSON, or a result of optimize');
const side = flag('text', 'interior (default) or exterior');
const radius = flag(
  'numbers',
  'Radius of the sites: a for all, a1,a2,... or `column` for those in the file. Adds the mean time and the shares',
  {
    words: new Map([['column', 'column']]),
  },
);
const columns = flag('list', 'A,B,C: the columns of a points file that are x, y and z, by name or number');
const reactivity = flag(
  'numbers',
  'κ (length per time) of sites that absorb in part: one for all, or one each (inf: perfect)',
  {
    words: new Map([['inf', Infinity]]),
  },
);
const from = flag('numbers', 'x,y,z: a release point. Adds the mean time and the shares from there');
const diffusivity = flag('number', 'D (default 1)');
const objective = flag('text', 'capture (default), escape, receptors, or your own module. On the wall, give --radius');
const physics = { objective, radius, diffusivity, reactivity, from, tol };
const targets = flag('text', 'File of points at which to evaluate');
const absorb = flag('text', 'A part of the wall that absorbs: a name, outer, obstacles, all, holes, or a condition');
const absorbers = {
  ...{ points, columns, absorb, diffusivity, from },
  radius: { ...radius, help: 'Radius of the sites: a for all, a1,a2,... or `column` for those in the file' },
  objective: flag('text', 'capture (default): balls. escape: windows. receptors: windows, seen from outside'),
  reactivity: {
    ...reactivity,
    help: 'κ (length per time): one for all, or one for each site and then one for the part',
  },
};

const Design = {
  minimize: flag('text', 'energy (default) or time, which needs --radius'),
  within: flag('text', 'Where free sites may be: a condition such as "z > 0.2", or for windows a part of the wall'),
  fixed: flag('text', 'File of sites that stay put. They come first, and --traps counts the others'),
  'min-distance': flag('number', "The least distance from a free site's centre to any other"),
  columns,
};

const seed = flag('number', `Seed (default ${DEFAULT_SEED})`);
const limits = { seed, 'time-limit': flag('number', 'Seconds of searching; set-up and polish come on top') };
const multistart = {
  optimizer: flag('text', `${OPTIMIZERS.join(', ')}, or your own module (default ${DEFAULT_OPTIMIZER})`),
  starts: flag('number', 'Number of starts (default: until the best minimum has been found often enough)'),
  ...limits,
};

const Cluster = {
  shard: flag('text', 'i/K: do only part i of K, counting from 1. Join the parts with merge'),
  slurm: flag(
    'number',
    'K: submit K shards as a Slurm job array, with a merge job behind it. Options that follow a lone -- go to sbatch',
  ),
  wait: flag('switch', 'With --slurm, wait for the merged result'),
};

const Resources = {
  workers: flag('number', "Threads (default: every core, or Slurm's allocation). They never change a result"),
  'max-memory': flag('number', 'Gigabytes; a solve that needs more is refused before it starts'),
  'no-cache': flag('switch', 'Neither read nor write stored solver set-ups'),
};

const SizedDesign = { ...Design, 'finite-size': flag('switch', 'Polish the best minima on the exact time of solve') };
const json = flag('switch', 'Print one JSON document, and nothing else, on standard output');
const forRun = {
  Resources,
  Output: { out: flag('text', "The run's folder (default: a new one under results/)"), json },
};
const forAnswer = { Resources, Output: { out: flag('text', 'Also save the result in this folder'), json } };

export const COMMANDS = {
  optimize: {
    usage: 'optimize',
    summary: 'Find the best placement of N traps',
    groups: {
      Domain,
      Problem: { traps, ...physics },
      Design: SizedDesign,
      Search: { ...multistart, start: flag('text', 'File of points at which the first start begins') },
      Cluster,
      ...forRun,
    },
    examples: [
      '--domain ellipsoid --traps 7',
      '--domain cell.stl --traps 3 --radius 0.01,0.02,0.02',
      '--domain sphere --traps 5 --objective escape --radius 0.01',
      '--domain torus --traps 40 --starts 400 --slurm 8 -- --time=1:00:00',
    ],
  },
  energy: {
    usage: 'energy',
    summary: 'Score a given placement',
    groups: { Domain, Problem: { points, columns, ...physics }, ...forAnswer },
    examples: ['--domain torus --points traps.csv', '--domain sphere:25e-9 --points traps.csv --radius 1e-9'],
  },
  solve: {
    usage: 'solve',
    summary: 'Find the exact time for traps of any size, or for an absorbing part of the wall',
    groups: {
      Domain,
      Problem: {
        ...absorbers,
        targets: { ...targets, help: 'File of points from which to give the mean time' },
        tol: {
          ...tol,
          help: 'Accuracy wanted, relative to the result (default 1e-6 for balls, 1e-4 on the wall, 1e-3 on meshes)',
        },
      },
      ...forAnswer,
    },
    examples: [
      '--domain ellipsoid --points traps.csv --radius 0.2',
      '--domain spine.mdl --absorb base',
      '--domain sphere --objective receptors --absorb "z > 0"',
    ],
  },
  green: {
    usage: 'green',
    summary: "Compute one Neumann Green's function",
    groups: {
      Domain,
      Problem: {
        source: flag('numbers', 'x,y,z'),
        side,
        'on-surface': flag('switch', 'Move the source to the nearest point of the wall'),
        targets: { ...targets, help: 'File of points at which to evaluate G and its gradients' },
        columns,
        tol,
      },
      ...forAnswer,
    },
    examples: [
      '--domain ellipsoid --source -0.25,1/3,0.1 --targets targets.csv',
      '--domain torus --source 1.5,0,0 --on-surface --side exterior',
    ],
  },
  map: {
    usage: 'map',
    summary: 'Map the regular part R(x;x) over the whole wall',
    groups: {
      Domain,
      Problem: {
        side,
        radius: flag('number', "Map a window's whole self term, which does not depend on the unit of length"),
        tol: { ...tol, help: 'Relative accuracy wanted (default 1e-6 on a body of revolution, else 1e-5)' },
      },
      ...forRun,
    },
    examples: ['--domain bloodcell', '--domain blob --side exterior --tol 1e-5'],
  },
  inspect: {
    usage: 'inspect',
    summary: 'Check a domain, and estimate the cost of a solve',
    groups: { Domain, Problem: { tol }, ...forAnswer },
    examples: ['--domain cell.stl', '--domain torus:2,0.5 --tol 1e-10'],
  },
  study: {
    usage: 'study',
    summary: 'Find the best placement for each of several N, or of several shapes',
    groups: {
      Domain,
      Problem: {
        traps: flag('text', 'Values of N: 1..12, 10,20,50 or 10..100..10'),
        vary: flag(
          'text',
          'NAME=FIRST..LAST..STEP or NAME=a,b,c: sweep a number of the domain, and locate transitions',
        ),
        ...physics,
      },
      Design: SizedDesign,
      Search: multistart,
      Cluster,
      ...forRun,
    },
    examples: [
      '--domain torus --traps 1..12',
      '--domain sphere --traps 10,20,50,100,200',
      '--domain ellipsoid:1,1,c --vary c=0.6..0.9..0.1 --traps 4',
    ],
  },
  compare: {
    usage: 'compare',
    summary: 'Race optimisers on one problem',
    groups: {
      Domain,
      Problem: { traps, ...physics },
      Design,
      Race: {
        optimizers: flag(
          'list',
          `Names or modules, with commas (default ${[...OPTIMIZERS, ...BASELINES].join(', ')})`,
          {
            alias: 'optimizer',
          },
        ),
        seeds: flag('number', `Runs of each optimiser (default ${DEFAULT_SEEDS})`),
        budget: flag('number', 'Evaluations that each run may spend (the default grows with N)'),
        starts: flag('number', 'The most starts in each run (default: as many as the budget allows)'),
        ...limits,
      },
      Cluster,
      ...forRun,
    },
    examples: ['--domain ellipsoid --traps 7', '--domain sphere --traps 20 --optimizers basin-hopping,mine.mjs'],
  },
  simulate: {
    usage: 'simulate',
    summary: 'Check the mean time with Brownian paths',
    groups: {
      Domain,
      Problem: { ...absorbers, tol: { ...tol, help: "Relative accuracy of the formula's value" } },
      Paths: {
        seed,
        'relative-error': flag('number', 'Standard error wanted, relative to the mean time (default 0.005)'),
        paths: flag('number', 'Run exactly this many paths instead'),
        times: flag('numbers', 't1,t2,...: give the share of molecules still free at these times'),
      },
      ...forAnswer,
    },
    examples: ['--domain ellipsoid --points results/my-run/points.csv --radius 0.05'],
  },
  resume: {
    usage: 'resume DIR',
    summary: 'Finish an interrupted run',
    groups: { Resources, Output: { json } },
    examples: ['results/my-run'],
  },
  report: {
    usage: 'report DIR',
    summary: "Write a run's report.html, figures and exports again",
    groups: {
      Figures: {
        view: flag(
          'text',
          'From where to look: x, y, z, long, middle, short (with a minus for the other end), or a,b,c',
        ),
      },
      Resources,
      Output: { json },
    },
    examples: ['results/my-run', 'results/my-run --view z'],
  },
  merge: {
    usage: 'merge DIR...',
    summary: 'Join the shards of a search',
    groups: forRun,
    examples: ['part-1 part-2 part-3 --out whole', 'results/my-slurm-run'],
  },
} as const satisfies Record<string, CommandLine>;

export type CommandName = keyof typeof COMMANDS;

export const flagsOf = (command: CommandName): Flags => Object.assign({}, ...Object.values(COMMANDS[command].groups));

export const optionOf = (name: string, { option }: Flag): string =>
  option ?? name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
