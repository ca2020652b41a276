import { OptionError } from '../api/errors.ts';

/** sbatch's options that take no value, or take one only in the same word. See sbatch(1). */
const SWITCHES = [
  ...['contiguous', 'exclusive', 'get-user-env', 'help', 'hold', 'ignore-pbs', 'nice', 'no-kill', 'no-requeue'],
  ...['overcommit', 'oversubscribe', 'parsable', 'propagate', 'quiet', 'reboot', 'requeue', 'spread-job', 'stepmgr'],
  ...['test-only', 'usage', 'use-min-nodes', 'verbose', 'version', 'wait', 'x11'],
];
/** Any letters that take no value, then at most one that takes the rest of the word, or else the next word. */
const LETTERS = /^-([hHOQsvVW]*)(.?)(.*)$/s;
/** Options that would undo the array, its scripts or the reading of the job's number. */
const RESERVED = ['wrap', 'wait', 'test-only', 'help', 'usage', 'version'];
const RESERVED_LETTERS = /[hVW]/;

export interface SbatchOptions {
  /** For both jobs. */
  readonly words: readonly string[];
  /** `%n`, if no more than n shards may run at once; else ''. */
  readonly throttle: string;
}

function refuse(complaint: string): never {
  throw new OptionError('sbatch', complaint);
}

function throttleOf(indices: string, shards?: number): string {
  const [, last, throttle] = /^(?:1-(\d+))?(%[1-9]\d*)$/.exec(indices) ?? [];
  if (throttle && (last === undefined || shards === undefined || Number(last) === shards)) return throttle;
  return refuse(`sets --array to "${indices}", but --slurm decides that. To run n shards at a time, give --array=%n.`);
}

/**
 * Reads the user's options as sbatch's getopt_long does: a long one may be cut to any prefix, and letters may be joined.
 * --quiet is dropped, as it would hide the job's number and nothing that the user sees.
 */
export function readSbatchOptions(given: readonly string[], shards?: number): SbatchOptions {
  const words: string[] = [];
  let throttle = '';
  for (let at = 0; at < given.length; at++) {
    const word = given[at];
    if (!/^--?[A-Za-z]/.test(word)) {
      refuse(`holds "${word}", which sbatch would take for the script. Give options, such as --partition=long.`);
    }
    const next = (): string => given[++at] ?? refuse(`ends with ${word}, which needs a value.`);
    const reserved = (): never => refuse(`holds ${word}, which narrowcap must decide itself. Leave it out.`);
    const [, name, value] = /^--([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
    if (name === undefined) {
      const [, switches, letter, rest] = LETTERS.exec(word) as RegExpExecArray;
      if (RESERVED_LETTERS.test(switches)) reserved();
      if (letter === 'a') throttle = throttleOf(rest || next(), shards);
      const kept = switches.replaceAll('Q', '') + (letter === 'a' ? '' : letter + rest);
      if (kept) words.push(`-${kept}`);
      if (!['', 'a', 'k'].includes(letter) && !rest) words.push(next());
    } else if (RESERVED.some((option) => option.startsWith(name))) reserved();
    else if (name !== 'a' && 'array'.startsWith(name)) throttle = throttleOf(value ?? next(), shards);
    else if (name === 'q' || !'quiet'.startsWith(name)) {
      words.push(word);
      // A switch of a newer Slurm must not hide the option after it.
      const alone = SWITCHES.some((option) => option.startsWith(name)) || given[at + 1]?.startsWith('-');
      if (value === undefined && !alone) words.push(next());
    }
  }
  return { words, throttle };
}
