import { InputError } from '../core/errors.ts';
import type { Domain } from '../core/geometry/body.ts';
import { createDomain } from '../core/geometry/domain.ts';
import type { Surface } from '../core/geometry/surface.ts';
import { parametricSurface, radialSurface, revolutionSurface } from './formulas/charted.ts';
import { readClaims, verifyClaims } from './formulas/declared.ts';
import { Fields, guarded, show } from './formulas/fields.ts';
import { Parameters } from './formulas/parameters.ts';
import { patchedSurface } from './formulas/patches.ts';
import { implicitSurface } from './implicit/index.ts';
import { meshSurface } from './mesh/index.ts';
import { type FileOptions, type LoadOptions, refuseOptions } from './options.ts';
import { isRecord } from './text/json.ts';

function listedMesh(fields: Fields, _useSymmetry: boolean, { piece, repair }: FileOptions): Surface {
  const rows = (key: string, fits: (row: unknown[]) => boolean, wanted: string): number[][] => {
    const list = fields.get(key);
    if (!Array.isArray(list)) fields.refuse(key, `a list, each entry ${wanted}.`);
    const bad = list.findIndex((row) => !Array.isArray(row) || !fits(row));
    if (bad >= 0) throw new InputError(`${fields.name}: ${key}[${bad}] is ${show(list[bad])}. It must be ${wanted}.`);
    return list as number[][];
  };
  const vertices = rows('vertices', (row) => row.length === 3 && row.every(Number.isFinite), 'three finite numbers');
  const isIndex = (value: unknown): boolean => Number.isInteger(value) && (value as number) in vertices;
  const faces = rows(
    'faces',
    (row) => row.length >= 3 && row.every(isIndex),
    `three or more indices from 0 to ${vertices.length - 1}`,
  );
  return meshSurface(
    fields.name,
    {
      format: 'lists',
      vertices: vertices.flat(),
      faces: faces.map((corners) => ({ corners })),
    },
    { piece, repair },
  );
}

const SMOOTH = ['symmetry', 'parameters'];
const KINDS = {
  radial: { keys: ['radius', ...SMOOTH], build: radialSurface },
  parametric: { keys: ['point', 'topology', ...SMOOTH], build: parametricSurface },
  revolution: { keys: ['profile', 'topology', ...SMOOTH], build: revolutionSurface },
  implicit: { keys: ['level', 'bounds', 'resolution', ...SMOOTH], build: implicitSurface },
  mesh: { keys: ['vertices', 'faces'], build: listedMesh },
  patches: { keys: ['patches'], build: patchedSurface },
};

/** The domain of a definition from a module, a JSON file or the library's caller, or of a function of the parameters that gives one. */
export function definedDomain(
  given: unknown,
  file?: string,
  { parameters: values, ...choice }: LoadOptions = {},
): Domain {
  const parameters = new Parameters(values);
  const definition =
    typeof given === 'function' ? guarded(file ?? 'The domain', [], () => given(parameters.watched()))() : given;
  if (!isRecord(definition) || Object.keys(definition).length === 0) {
    throw new InputError(
      `${file ?? 'The value given'} does not define a domain. ` +
        `It must be, or export by default, an object such as { "kind": "radial", "radius": "1 + 0.1*cos(2*theta)" }.`,
    );
  }
  const fields = new Fields(definition, file, parameters);
  const kind = fields.choice('kind', Object.keys(KINDS) as (keyof typeof KINDS)[]);
  const { keys, build } = KINDS[kind];
  refuseOptions(fields.name, kind === 'mesh' ? 'mesh' : 'formula', choice);
  fields.refuseMisspelt(keys);
  const claims = readClaims(fields);
  const domain = createDomain(build(fields, claims !== undefined, choice));
  parameters.refuseUnused(
    fields.name,
    (name) =>
      `Write it in a formula, read it as this.parameters.${name}, or export a function such as ({ ${name} }) => ({ kind, … }).`,
  );
  verifyClaims(domain, claims ?? []);
  return domain;
}
