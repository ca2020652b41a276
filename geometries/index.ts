import { basename } from 'node:path';
import type { Domain } from '../core/geometry/body.ts';
import { createDomain } from '../core/geometry/domain.ts';
import { importUserModule } from '../core/modules.ts';
import type { DomainDefinition } from './definition.ts';
import { Parameters } from './formulas/parameters.ts';
import { boxSurface } from './mesh/box.ts';
import { type LoadOptions, refuseOptions } from './options.ts';
import { namedSurface } from './shapes/index.ts';
import { fileSpec, parseSpec } from './spec.ts';
import { readBytes, readText } from './text/file.ts';
import { parseJson } from './text/json.ts';

export type * from './definition.ts';
export { type DomainSummary, inspectDomain } from './inspect.ts';
export type { FileOptions, LoadOptions } from './options.ts';
export type { ElementQuality, MeshSummary, PieceSummary } from './checked.ts';

// Readers and formulas are imported when they are needed, so that a named shape starts at once.
async function defined(definition: unknown, options: LoadOptions, file?: string): Promise<Domain> {
  const { definedDomain } = await import('./defined.ts');
  return definedDomain(definition, file && basename(file), options);
}

async function specified(text: string, options: LoadOptions): Promise<Domain> {
  const parameters = new Parameters(options.parameters);
  const spec = parseSpec(text, parameters);
  switch (spec.kind) {
    case 'json':
      return defined(parseJson(await readText(spec.path), spec.path), options, spec.path);
    case 'module':
      return defined(await importUserModule(spec.path), options, spec.path);
    case 'shape':
      refuseOptions(text, 'formula', options);
      parameters.refuseUnused(text, (name) => `Write it in place of a number, as in ellipsoid:1,1,${name}.`);
      return createDomain(spec.name === 'box' ? boxSurface(spec.numbers) : namedSurface(spec.name, spec.numbers));
    case 'mesh': {
      refuseOptions(text, spec.kind, options);
      parameters.refuseUnused(text, () => 'Only a named shape or a definition has numbers to vary.');
      const { fileSurface } = await import('./meshed.ts');
      return createDomain(fileSurface(spec.path, spec.extension, await readBytes(spec.path), options));
    }
    case 'stack': {
      refuseOptions(text, spec.kind, options);
      parameters.refuseUnused(text, () => 'Only a named shape or a definition has numbers to vary.');
      const { stackSurface } = await import('./stack/index.ts');
      return createDomain(stackSurface(spec.path, await readBytes(spec.path), options));
    }
  }
}

/**
 * A checked domain from a name such as `ellipsoid:2,1,1`, from the path of a mesh, a module or a JSON file, or from a
 * definition. Throws an `InputError` that says what is wrong, and where, if it is not the wall of one body.
 */
export async function loadDomain(spec: string | DomainDefinition, options: LoadOptions = {}): Promise<Domain> {
  return typeof spec === 'string' ? specified(spec, options) : defined(spec, options);
}

/** The files that a spec names: none for a named shape or a definition. */
export function domainFiles(spec: string | DomainDefinition): string[] {
  return typeof spec === 'string' && fileSpec(spec) ? [spec] : [];
}
