import { availableParallelism } from 'node:os';

export interface Allocation {
  readonly workers?: number;
  /** Bytes. */
  readonly maxMemory?: number;
}

/** What Slurm gave this job; nothing outside a job. A node that does not bind tasks shows them all of its cores. */
export function slurmAllocation(env: NodeJS.ProcessEnv = process.env, cores = availableParallelism()): Allocation {
  const read = (name: string): number | undefined => (Number(env[name]) >= 1 ? Number(env[name]) : undefined);
  const cpus = read('SLURM_CPUS_PER_TASK') ?? read('SLURM_CPUS_ON_NODE');
  if (cpus === undefined) return {};
  const mebibytes = read('SLURM_MEM_PER_NODE') ?? cpus * (read('SLURM_MEM_PER_CPU') ?? 0);
  return { workers: Math.min(cpus, cores), ...(mebibytes > 0 && { maxMemory: mebibytes * 2 ** 20 }) };
}
