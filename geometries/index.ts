import { basename } from 'node:path';
import type { Domain } from '../core/geometry/body.ts';
import { createDomain } from '../core/geometry/domain.ts';
import { importUserModule } from '../core/modules.ts';
import type { DomainDefinition } from './definition.ts';
import { boxSurface } from './mesh/box.ts';
import { namedSurface } from './shapes/index.ts';
import { fileSpec, parseSpec, type Spec } from './spec.ts';
import { readBytes, readText } from './text/file.ts';
import { parseJson } from './text/json.ts';

export type * from './definition.ts';
export { type DomainSummary, inspectDomain, type MeshSummary } from './inspect.ts';
export type { ElementQuality } from './mesh/quality.ts';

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

// Readers and formulas are imported when they are needed, so that a named shape starts at once.
async function defined(definition: unknown, file?: string): Promise<Domain> {
  const { definedDomain } = await import('./defined.ts');
  return definedDomain(definition, file && basename(file));
}

async function specified(spec: Spec): Promise<Domain> {
  switch (spec.kind) {
    case 'shape':
      return createDomain(spec.name === 'box' ? boxSurface(spec.numbers) : namedSurface(spec.name, spec.numbers));
    case 'json':
      return defined(parseJson(await readText(spec.path), spec.path), spec.path);
    case 'module':
      return defined(await importUserModule(spec.path), spec.path);
    case 'mesh': {
      const [{ parseMesh }, { meshSurface }] = await Promise.all([
        import('./formats/index.ts'),
        import('./mesh/index.ts'),
      ]);
      const mesh = parseMesh(await readBytes(spec.path), spec.extension, spec.path);
      return createDomain(meshSurface(basename(spec.path), mesh));
    }
  }
}

/**
 * A checked domain from a name such as `ellipsoid:2,1,1`, from the path of a mesh, a module or a JSON file, or from a
 * definition. Throws an `InputError` that says what is wrong, and where, if it is not the wall of one body.
 */
export async function loadDomain(spec: string | DomainDefinition, options: FileOptions = {}): Promise<Domain> {
  void options;
  return typeof spec === 'string' ? specified(parseSpec(spec)) : defined(spec);
}

/** The files that a spec names: none for a named shape or a definition. */
export function domainFiles(spec: string | DomainDefinition): string[] {
  return typeof spec === 'string' && fileSpec(spec) ? [spec] : [];
}
