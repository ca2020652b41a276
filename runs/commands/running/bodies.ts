import { InputError } from '../../../core/errors.ts';
import type { Domain } from '../../../core/geometry/body.ts';
import { loadDomain, type FileOptions } from '../../../geometries/index.ts';
import { OptionError } from '../../api/errors.ts';
import type { DomainSpec } from '../../api/options.ts';
import type { StudyInputs } from '../../api/results.ts';
import { fileOptions, openDomain, type Context } from '../context.ts';

/** The body of a run or, if a number is varied, its first body and a way to any other. */
export interface Bodies {
  readonly domain: Domain;
  readonly domainAt?: (parameter: number) => Promise<Domain>;
}

/** Says at which value bad input was met. */
export const atValue =
  (name: string, value: number) =>
  (error: unknown): never => {
    const isOfBody = error instanceof InputError && !(error instanceof OptionError);
    throw isOfBody ? new InputError(`At ${name} = ${value}: ${error.message}`) : error;
  };

export async function openBodies(
  context: Context,
  spec: DomainSpec,
  options: FileOptions,
  vary?: StudyInputs['vary'],
): Promise<Bodies> {
  if (!vary) return { domain: await openDomain(context, spec, options) };
  if (typeof spec === 'object' && 'surface' in spec) {
    throw new OptionError('vary', 'cannot change a domain that is loaded. Give its spec or its definition.');
  }
  const { name, values } = vary;
  const loaded = new Map<number, Domain>();
  const domainAt = async (value: number): Promise<Domain> => {
    const domain =
      loaded.get(value) ??
      (await loadDomain(spec, { ...fileOptions(options), parameters: { [name]: value } }).catch(atValue(name, value)));
    if (values.includes(value)) loaded.set(value, domain);
    return domain;
  };
  return { domain: await openDomain(context, await domainAt(values[0])), domainAt };
}
