import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

/** NARROWCAP_CHROMIUM, or else the first Chromium on PATH. */
export const chromiumPath =
  process.env.NARROWCAP_CHROMIUM ??
  (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find(existsSync);

export function launchChromium() {
  if (!chromiumPath) throw new Error('No Chromium was found: put one on PATH, or set NARROWCAP_CHROMIUM to its path.');
  // WebGL without a graphics card.
  return chromium.launch({ executablePath: chromiumPath, args: ['--enable-unsafe-swiftshader', '--disable-quic'] });
}
