import type { RunEvent } from '../api/events.ts';
import { printable } from './text.ts';

export interface Progress {
  show(event: RunEvent): void;
  /** Clears the bar, so that something else can be printed. */
  stop(): void;
}

const STAGES = { model: 'building the model', search: 'starts', polish: 'polished', simulate: 'paths' };

function caption(event: Extract<RunEvent, { type: 'progress' }>): string {
  const { stage, traps, done, total, best, hits } = event;
  const count = stage === 'model' ? '' : `${done}/${total} `;
  const found = best === undefined ? '' : `, best ${best.toPrecision(7)}${hits ? ` found ${hits}×` : ''}`;
  return `${stage === 'simulate' ? '' : `N = ${traps}: `}${count}${STAGES[stage]}${found}`;
}

/** A step shows its time left from this many seconds on, and gets a line in a log from this many. */
const [WORTH_COUNTING, WORTH_LOGGING] = [3, 30];
const TICK_MILLISECONDS = 1000;

const duration = (seconds: number): string =>
  seconds < 100 ? `${Math.ceil(seconds)} s` : `${Math.round(seconds / 60)} min`;

const timeLeft = (seconds: number): string =>
  seconds > 0 ? `about ${duration(seconds)} left` : 'longer than forecast';

/** Paths are timed for this many seconds before their pace is believed. */
const PACE_SECONDS = 3;

/** Gives the seconds that a simulation has left, once its pace is known. */
function pathClock(): (event: RunEvent) => number | undefined {
  let first: { at: number; done: number } | undefined;
  return (event) => {
    if (event.type !== 'progress' || event.stage !== 'simulate') return undefined;
    first ??= { at: performance.now(), done: event.done };
    const spent = (performance.now() - first.at) / 1000;
    return spent < PACE_SECONDS ? undefined : (spent * (event.total - event.done)) / (event.done - first.done);
  };
}

function logged(stream: NodeJS.WriteStream): Progress {
  const pathsLeft = pathClock();
  let forecast = false;
  return {
    show(event) {
      if (event.type === 'step' && event.seconds !== undefined && event.seconds >= WORTH_LOGGING)
        stream.write(`${printable(event.step)}, ${timeLeft(event.seconds)}\n`);
      const left = pathsLeft(event) ?? 0;
      if (forecast || left < WORTH_LOGGING) return;
      forecast = true;
      stream.write(`simulating, ${timeLeft(left)}. Twice the --relative-error takes a quarter of the paths.\n`);
    },
    stop() {},
  };
}

/** A bar on standard error if that is a terminal. Logs and pipes get a line for each long set-up or simulation. */
export async function openProgress(stream: NodeJS.WriteStream = process.stderr): Promise<Progress> {
  if (!stream.isTTY || process.env.TERM === 'dumb') return logged(stream);
  const { SingleBar } = await import('cli-progress');
  // Cutting the line to the terminal's width leaves its settings alone, so a kill cannot leave them changed.
  const bar = new SingleBar({
    ...{ stream, barsize: 20, clearOnComplete: true, linewrap: true, gracefulExit: false },
    format: '[{bar}] {duration_formatted}  {caption}',
  });
  const pathsLeft = pathClock();
  let started = false;
  let ticking: NodeJS.Timeout | undefined;
  const draw = (share: number, text: string): void => {
    const payload = { caption: printable(text).slice(0, (stream.columns || 80) - 32) };
    if (!started) bar.start(1, 0, payload);
    started = true;
    bar.update(share, payload);
  };
  const countDown = (step: string, seconds: number): void => {
    const began = performance.now();
    const tick = (): void => {
      const spent = (performance.now() - began) / 1000;
      // The time comes first, since a narrow terminal cuts the end off.
      draw(Math.min(1, spent / seconds), `${timeLeft(seconds - spent)}: ${step}`);
    };
    tick();
    ticking = setInterval(tick, TICK_MILLISECONDS).unref();
  };
  return {
    show(event) {
      if (event.type === 'folder' || event.type === 'configuration') return;
      clearInterval(ticking);
      if (event.type !== 'step') {
        const left = pathsLeft(event);
        return draw(
          event.total > 0 ? event.done / event.total : 0,
          (left ? `${timeLeft(left)}: ` : '') + caption(event),
        );
      }
      if (event.seconds !== undefined && event.seconds >= WORTH_COUNTING) countDown(event.step, event.seconds);
      else draw(0, event.step);
      // A step may keep this thread too busy for the bar's own timer.
      bar.render();
    },
    stop() {
      clearInterval(ticking);
      bar.stop();
      started = false;
    },
  };
}
