import { existsSync } from 'node:fs';
import { extname } from 'node:path';
import { InputError } from '../core/errors.ts';
import { compileFormula } from '../core/text/formula.ts';
import type { MeshExtension } from './formats/index.ts';
import { splitList } from './formulas/fields.ts';
import { namesIn, Parameters } from './formulas/parameters.ts';
import { SHAPE_NAMES } from './shapes/index.ts';
import { quote } from '../core/text/quote.ts';
import { parseNumber } from './text/number.ts';
import { suggest } from '../core/text/suggest.ts';

export type Spec =
  | { readonly kind: 'shape'; readonly name: string; readonly numbers: readonly number[] }
  | { readonly kind: 'mesh'; readonly path: string; readonly extension: MeshExtension }
  | { readonly kind: 'module' | 'json' | 'stack'; readonly path: string };

const NAMES = [...SHAPE_NAMES, 'box'];
const MESHES: readonly MeshExtension[] = ['stl', 'obj', 'ply', 'off', 'msh', 'vtk', 'vtp', 'vtu', 'inp', 'mdl'];
const MODULES = ['js', 'mjs', 'cjs', 'ts', 'mts', 'cts'];
const FILES =
  'a mesh (.stl, .obj, .ply, .off, .msh, .vtk, .vtp, .vtu, .inp, .mdl), a module (.js, .mjs, .ts) or formulas (.json)';
const SYNONYMS = new Map([
  ['ball', 'sphere'],
  ['spheroid', 'ellipsoid'],
  ['cube', 'box'],
  ['cuboid', 'box'],
  ['rod', 'capsule'],
  ['spherocylinder', 'capsule'],
  ['rbc', 'bloodcell'],
]);

/** The file that a spec names, if its extension is one of a domain. */
export function fileSpec(path: string): Extract<Spec, { path: string }> | undefined {
  const ending = extname(path).slice(1).toLowerCase();
  const extension = MESHES.find((known) => known === ending);
  if (extension) return { kind: 'mesh', path, extension };
  if (ending === 'tif' || ending === 'tiff') return { kind: 'stack', path };
  if (ending === 'json') return { kind: 'json', path };
  return MODULES.includes(ending) ? { kind: 'module', path } : undefined;
}

/** A number, or a formula in the parameters. */
function specNumber(item: string, spec: string, parameters: Parameters): number {
  const [where, names] = [`In the domain ${quote(spec)}`, Object.keys(parameters.values)];
  const evaluate = (): number => {
    namesIn(item).forEach((name) => parameters.use(name));
    try {
      return compileFormula(item, names, where)(Float64Array.from(Object.values(parameters.values)));
    } catch (error) {
      if (names.length > 0) throw error;
      return NaN;
    }
  };
  const value = parseNumber(item) ?? evaluate();
  if (Number.isFinite(value)) return value;
  const cure = /^\s*[a-z]\w*\s*$/i.test(item) ? ' A name needs the values that study --vary gives it.' : '';
  throw new InputError(
    `${where}, ${quote(item)} is not a finite number. Write numbers such as 1.5, 2/3 or 25e-9, with commas between them.${cure}`,
  );
}

export function parseSpec(text: string, parameters = new Parameters()): Spec {
  const file = fileSpec(text);
  if (file) return file;
  const [, word, list] = /^([^:]*)(?::(.*))?$/s.exec(text)!;
  const name = word.trim().toLowerCase();
  if (!NAMES.includes(name)) {
    if (existsSync(text) || /\.[a-z]\w*$/i.test(text)) {
      throw new InputError(`${text} is not a kind of file that holds a domain. Give ${FILES}.`);
    }
    const stem = /^[a-z_ -]*[a-z]/.exec(name)?.[0] ?? name;
    const hint = NAMES.includes(stem)
      ? ` Put a colon before the numbers, as in ${stem}:…`
      : suggest(SYNONYMS.get(stem) ?? stem, NAMES);
    throw new InputError(`Unknown domain ${quote(word)}.${hint} Use ${NAMES.join(', ')}, or give ${FILES}.`);
  }
  const numbers = (list === undefined ? [] : splitList(list)).map((item) => specNumber(item, text, parameters));
  return { kind: 'shape', name, numbers };
}
