import { readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { posix } from 'node:path';

/** What a process may use before the system slows or kills it. */
export interface Machine {
  readonly cores: number;
  /** Bytes. */
  readonly memory: number;
}

/** A file's text, or '' if it cannot be read. */
type Read = (path: string) => string;

function readOrEmpty(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** The folders of the process's control groups and of their ancestors, whose limits bind it too. See cgroups(7). */
function groupFolders(read: Read): string[] {
  const groups = Array.from(read('/proc/self/cgroup').matchAll(/^\d+:([^:]*):(.*)$/gm));
  const mounts = read('/proc/self/mountinfo').matchAll(/^(?:\S+ ){3}(\S+) (\S+) .* - (cgroup2?) \S+ (\S+)$/gm);
  return Array.from(mounts).flatMap(([, root, mount, type, options]) => {
    const mounted = type === 'cgroup2' ? [''] : options.split(',').filter((name) => /^(cpu|memory)$/.test(name));
    const group = groups.find(([, names]) => names.split(',').some((name) => mounted.includes(name)));
    if (!group) return [];
    // A container may have its own group mounted as the root.
    const steps = posix.relative(root, group[2]).split('/').filter(Boolean);
    const below = steps.includes('..') ? [] : steps;
    return [mount, ...below.map((_, k) => posix.join(mount, ...below.slice(0, k + 1)))];
  });
}

/** "max", −1 and a missing file all mean no limit. */
const limitIn = (text: string): number => (Number(text) > 0 ? Number(text) : Infinity);

/** The limits of a container or a batch job, by cgroup v1 or v2. Node 20 sees no CPU quota, and no ancestor's limit. */
export function groupLimits(read: Read = readOrEmpty): Machine {
  let [cores, memory] = [Infinity, Infinity];
  for (const folder of groupFolders(read)) {
    const file = (name: string): string => read(`${folder}/${name}`);
    const [quota, period] = (file('cpu.max') || `${file('cpu.cfs_quota_us')} ${file('cpu.cfs_period_us')}`).split(' ');
    if (limitIn(quota) < Infinity) cores = Math.min(cores, Math.ceil(Number(quota) / Number(period)));
    for (const name of ['memory.max', 'memory.high', 'memory.limit_in_bytes']) {
      memory = Math.min(memory, limitIn(file(name)));
    }
  }
  return { cores, memory };
}

let own: Machine | undefined;

export function thisMachine(): Machine {
  own ??= groupLimits();
  return { cores: Math.min(own.cores, availableParallelism()), memory: Math.min(own.memory, totalmem()) };
}
