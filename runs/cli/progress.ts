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
  return `N = ${traps}: ${count}${STAGES[stage]}${found}`;
}

/** A bar on standard error if that is a terminal. Logs and pipes get nothing. */
export async function openProgress(stream: NodeJS.WriteStream = process.stderr): Promise<Progress> {
  if (!stream.isTTY || process.env.TERM === 'dumb') return { show() {}, stop() {} };
  const { SingleBar } = await import('cli-progress');
  // Cutting the line to the terminal's width leaves its settings alone, so a kill cannot leave them changed.
  const bar = new SingleBar({
    ...{ stream, barsize: 20, clearOnComplete: true, linewrap: true, gracefulExit: false },
    format: '[{bar}] {duration_formatted}  {caption}',
  });
  let started = false;
  return {
    show(event) {
      if (event.type === 'folder' || event.type === 'configuration') return;
      const text = event.type === 'step' ? event.step : caption(event);
      const payload = { caption: printable(text).slice(0, (stream.columns || 80) - 32) };
      if (!started) bar.start(1, 0, payload);
      started = true;
      bar.update(event.type === 'progress' && event.total > 0 ? event.done / event.total : 0, payload);
      // A step may keep this thread too busy for the bar's own timer.
      if (event.type === 'step') bar.render();
    },
    stop() {
      bar.stop();
      started = false;
    },
  };
}
