import { allot, type Allotment } from '../../core/parallel/allotment.ts';
import { type Machine, thisMachine } from '../../core/parallel/machine.ts';

/** The variables that describe a job's allocation. See sbatch(1), "Output environment variables". */
export const ALLOCATION_VARIABLES = [
  'SLURM_CPUS_PER_TASK',
  'SLURM_CPUS_ON_NODE',
  'SLURM_MEM_PER_NODE',
  'SLURM_MEM_PER_CPU',
] as const;

/** The part of the machine that Slurm gave this job. A node that does not confine its jobs shows them all of itself. */
function jobShare(env: NodeJS.ProcessEnv, machine: Machine): Machine {
  // A memory of 0 means the whole node.
  const [perTask, onNode, perNode, perCpu] = ALLOCATION_VARIABLES.map((name) =>
    Number(env[name]) >= 1 ? Number(env[name]) : Infinity,
  );
  const cpus = Math.min(perTask, onNode);
  const mebibytes = perNode < Infinity ? perNode : cpus * perCpu;
  return { cores: Math.min(cpus, machine.cores), memory: Math.min(mebibytes * 2 ** 20, machine.memory) };
}

/** The workers and memory of a run: as asked (in gigabytes), or else what the machine, a container and Slurm allow. */
export function allocate(
  { workers, maxMemory }: { readonly workers?: number; readonly maxMemory?: number },
  env = process.env,
  machine = thisMachine(),
): Allotment {
  return allot({ workers, maxMemory: maxMemory && 1e9 * maxMemory }, jobShare(env, machine));
}
