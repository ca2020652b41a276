import { fork } from 'node:child_process';
import { constants } from 'node:os';
import { addressLimit, addressSpace, hasGuards, NO_GUARDS } from '../../core/parallel/address-space.ts';
import { thisMachine } from '../../core/parallel/machine.ts';

const PASSED_ON = ['SIGHUP', 'SIGINT', 'SIGTERM'] as const;
/** The shell's exit status for a process that a signal ended is this plus the signal's number. */
const SIGNALLED = 128;
/** glibc reserves 64 MB of address space for each arena, and by default makes one for every thread. */
const MALLOC_ARENAS = '2';

/** Under `ulimit -v`, WebAssembly's guard regions may leave no room for a worker on each core, or for any. */
export const needsRestart = (): boolean =>
  addressLimit() < Infinity && hasGuards() && addressSpace().workers < thisMachine().cores;

/** Runs this command again without them, which only a new process can do, and gives its exit status. */
export function restartWithoutGuards(): Promise<number> {
  const child = fork(process.argv[1], process.argv.slice(2), {
    execArgv: [...process.execArgv, NO_GUARDS],
    env: { MALLOC_ARENA_MAX: MALLOC_ARENAS, ...process.env, NARROWCAP_RESTARTED: '1' },
  });
  for (const signal of PASSED_ON) process.on(signal, () => child.kill(signal));
  return new Promise((resolve, reject) => {
    child.on('error', reject);
    child.on('exit', (status, signal) => resolve(signal ? SIGNALLED + constants.signals[signal] : Number(status)));
  });
}

/** A restarted command must not outlive the first process, which cannot pass on a SIGKILL. */
export function endWithParent(): void {
  if (!process.env.NARROWCAP_RESTARTED) return;
  process.once('disconnect', () => process.kill(process.pid, 'SIGKILL'));
  process.channel?.unref();
}
