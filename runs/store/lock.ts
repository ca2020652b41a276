import { createHash, randomBytes, randomInt } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, readlinkSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode, whenReleased, writing } from './disk.ts';

/** A claim from another machine lapses this long after it was last renewed. */
export const LEASE_SECONDS = 90;
/** Several renewals may be missed, by a busy thread or a slow file server, before the lease lapses. */
const RENEWAL_SECONDS = 10;
/** Contenders that arrive together both step back, and return after a random pause in this range of milliseconds. */
const [ATTEMPTS, PAUSE] = [5, [5, 80] as const];
/** The start time's place in /proc/PID/stat, counted from the state. */
const START_FIELD = 19;

/** .lock-PID-BIRTH-MACHINE-TOKEN@HOST. The name says it all, so a claim is never seen half written. */
const CLAIM = /^\.lock-(\d+)-(\d+)-([0-9a-f]+)-[0-9a-f]+@(.*)$/;

export interface Holder {
  readonly pid: number;
  readonly host: string;
  readonly remote: boolean;
}

export interface Lock {
  /** False once another machine has taken over a lapsed claim. */
  held(): boolean;
  release(): void;
}

function orElse(read: () => string, fallback: string): string {
  try {
    return read();
  } catch {
    return fallback;
  }
}

/** Process numbers can be compared only within one host, one boot and one container. */
const machine = (): string =>
  createHash('sha256')
    .update(hostname())
    .update(orElse(() => readFileSync('/proc/sys/kernel/random/boot_id', 'utf8'), ''))
    .update(orElse(() => readlinkSync('/proc/self/ns/pid'), ''))
    .digest('hex')
    .slice(0, 12);

/** On Linux, when the process began, which tells it from a later one of the same number. Otherwise '0'. */
const birth = (pid: number): string =>
  orElse(() => {
    const status = readFileSync(`/proc/${pid}/stat`, 'utf8');
    const fields = status.slice(status.lastIndexOf(')') + 2).split(' ');
    return fields[0] === 'Z' ? 'dead' : fields[START_FIELD];
  }, '0');

function isRunning(pid: number, born: string): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (errorCode(error) !== 'EPERM') return false;
  }
  return [born, '0'].includes(birth(pid));
}

const remove = (path: string): void => whenReleased(() => rmSync(path, { force: true }));

/** When a claim was last renewed. On Windows, one that is being removed still shows, and cannot be read. */
function renewal(path: string): number {
  try {
    return statSync(path).mtimeMs;
  } catch (error) {
    if (['ENOENT', 'EPERM'].includes(errorCode(error))) return -Infinity;
    throw error;
  }
}

/** Removes dead claims and returns a live one. Ages are by the file server's clock, as machines' clocks differ. */
function findRival(directory: string, own: string): Holder | undefined {
  const now = statSync(join(directory, own)).mtimeMs;
  for (const name of readdirSync(directory)) {
    const claim = CLAIM.exec(name);
    if (!claim || name === own) continue;
    const path = join(directory, name);
    const holder = { pid: Number(claim[1]), host: claim[4], remote: claim[3] !== machine() };
    const renewed = renewal(path);
    if (renewed === -Infinity) continue;
    const leased = now - renewed < 1000 * LEASE_SECONDS;
    // Windows and macOS give no birth, and soon reuse a process number: there a live number needs a live lease too.
    if (holder.remote ? leased : isRunning(holder.pid, claim[2]) && (leased || claim[2] !== '0')) return holder;
    remove(path);
  }
  return undefined;
}

function keep(path: string): Lock {
  const renew = (): void => {
    try {
      writeFileSync(path, '\n', { flag: 'r+' });
    } catch {
      // The holder's next write finds a lost claim or a full disk, and reports it.
    }
  };
  const timer = setInterval(renew, 1000 * RENEWAL_SECONDS).unref();
  return {
    held: () => existsSync(path),
    release() {
      clearInterval(timer);
      remove(path);
    },
  };
}

/**
 * Takes the folder's lock, or says who has it. Each contender files a claim of its own and then looks for others, so
 * two can never both see none. This needs no `flock`, which cluster file systems often lack, and since no name is used
 * twice, removing a dead claim cannot remove a live one.
 */
export async function tryLock(directory: string): Promise<{ lock: Lock } | { holder: Holder }> {
  const host = hostname().replace(/[^\w.-]/g, '_');
  for (let attempt = 1; ; attempt++) {
    const name = `.lock-${process.pid}-${birth(process.pid)}-${machine()}-${randomBytes(4).toString('hex')}@${host}`;
    const path = join(directory, name);
    const holder = writing(directory, () => {
      writeFileSync(path, '', { flag: 'wx' });
      return findRival(directory, name);
    });
    if (!holder) return { lock: keep(path) };
    remove(path);
    if (attempt === ATTEMPTS) return { holder };
    await sleep(randomInt(...PAUSE));
  }
}
