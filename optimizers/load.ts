import { existsSync } from 'node:fs';
import { parse } from 'node:path';
import { InputError } from '../core/errors.ts';
import { importUserModule } from '../core/modules.ts';
import { adoptOptimizer } from './execution/foreign.ts';
import { builtInOptimizer } from './index.ts';
import { BASELINES, OPTIMIZERS } from './names.ts';
import type { Optimizer, OptimizerDefinition, OptimizerSpec } from './optimizer.ts';

/** Whether a name that is not built in was meant as the path of a module. */
const namesModule = (spec: string): boolean => /[./\\]/.test(spec) || existsSync(spec);

/** A built-in optimiser, a user's module or a user's object, behind the one interface. */
export async function loadOptimizer(spec: OptimizerSpec): Promise<Optimizer> {
  if (typeof spec !== 'string') return adopt(spec, 'custom');
  const builtIn = builtInOptimizer(spec);
  if (builtIn) return builtIn;
  if (namesModule(spec)) return adopt(await importUserModule(spec), parse(spec).name, spec);
  throw new InputError(
    `There is no optimiser called "${spec}". Choose one of ${[...OPTIMIZERS, ...BASELINES].join(', ')}, or give the path of a module.`,
  );
}

function adopt(exported: unknown, fallback: string, path?: string): Optimizer {
  const definition = (typeof exported === 'function' ? { run: exported } : exported) as OptimizerDefinition | undefined;
  const name = typeof definition?.name === 'string' && definition.name ? definition.name : fallback;
  if (typeof definition?.run !== 'function') {
    throw new InputError(
      `${path ?? name} is not an optimiser: it must be, or export by default, an object with a run(problem, start) method. See docs/plugins.md.`,
    );
  }
  return adoptOptimizer(definition, name, path ?? name);
}
