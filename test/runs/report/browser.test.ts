import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import type { Body } from '../../../core/geometry/body.ts';
import type { RunResult } from '../../../runs/api/results.ts';
import { writeReport } from '../../../runs/report/index.ts';
import { named } from '../../core/brownian/bodies.ts';
import { chromiumPath, launchChromium } from './chromium.ts';
import { compareResult, HOSTILE, mapResult, optimizeResult, studyResult } from './results.ts';

const skipped = !chromiumPath && process.env.CI !== 'true';
if (skipped) console.warn('The browser tests are skipped: put Chromium on PATH, or set NARROWCAP_CHROMIUM.');

const NO_WEBGL = `{
  const getContext = HTMLCanvasElement.prototype.getContext;
  HTMLCanvasElement.prototype.getContext = function (kind) { return kind === '2d' ? getContext.call(this, kind) : null; };
}`;

describe.skipIf(skipped)('report.html', () => {
  const body = named('ellipsoid');
  let root: string;
  let browser: Browser;
  let page: Page;
  /** Requests, errors and breaches of the page's policy. */
  let faults: string[];

  beforeAll(async () => {
    root = mkdtempSync(join(tmpdir(), 'narrowcap-browser-'));
    browser = await launchChromium();
  });
  afterEach(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  afterAll(async () => {
    await browser?.close();
    rmSync(root, { recursive: true });
  });

  async function open(result: RunResult, painter = 'webgl', wall: Body = body) {
    const files = await writeReport(mkdtempSync(join(root, 'run-')), result, wall);
    const url = pathToFileURL(files[0]).href;
    faults = [];
    page = await browser.newPage({ offline: true, viewport: { width: 700, height: 800 } });
    page.setDefaultTimeout(120_000);
    page.on(
      'request',
      (request) => request.url() === url || request.url().startsWith('data:') || faults.push(request.url()),
    );
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    if (painter === 'software') await page.addInitScript(NO_WEBGL);
    await page.goto(url);
    await page.waitForSelector(`#stage[data-painter=${painter}]`);
    return files;
  }

  /** The viewer's pixels of each colour: their number and their mean column. */
  async function look() {
    await page.evaluate(() => new Promise(requestAnimationFrame));
    await page.locator('#stage').scrollIntoViewIfNeeded();
    const clip = (await page.locator('#stage').boundingBox())!;
    return page.evaluate(
      async (png) => {
        const image = await createImageBitmap(new Blob([new Uint8Array(png)]));
        const context = new OffscreenCanvas(image.width, image.height).getContext('2d')!;
        context.drawImage(image, 0, 0);
        const { data } = context.getImageData(0, 0, image.width, image.height);
        const find = (test: (r: number, g: number, b: number) => boolean) => {
          let [count, sum] = [0, 0];
          for (let at = 0; at < data.length; at += 4) {
            if (test(data[at], data[at + 1], data[at + 2])) [count, sum] = [count + 1, sum + ((at / 4) % image.width)];
          }
          return { count, column: sum / count / image.width };
        };
        return {
          glass: find((r, g, b) => b > r + 12 && g > 150),
          red: find((r, g, b) => r > g + 70 && Math.abs(g - b) < 30),
          yellow: find((r, g, b) => r > b + 90 && g > b + 50 && r > g),
          violet: find((r, g, b) => g < 30 && b > 60 && r > 40),
        };
      },
      [...(await page.screenshot({ clip }))],
    );
  }

  describe.each(['webgl', 'software'])('painted by %s', (painter) => {
    it('shows the body, picks N and minima, and turns', async () => {
      const result = studyResult(body, [1, 2, 4]);
      await open(result, painter);
      const first = await look();
      expect(await page.inputValue('#group')).toBe('4');
      expect(first.glass.count).toBeGreaterThan(50_000);
      expect([first.yellow.count > 500, first.red.count]).toEqual([true, 0]);

      await page.selectOption('#group', '1');
      await page.selectOption('#choice', { index: 2 });
      await page.click('#above');
      const above = await look();
      const { energy, points } = result.results[0].minima[2];
      expect(await page.textContent('#caption')).toContain(energy.toFixed(10));
      // From above, x runs to the right, and the semi-axis 1.5 takes 47% of the stage's height.
      const { x, y, width, height } = (await page.locator('#stage').boundingBox())!;
      const offset = (0.47 * height * points[0][0]) / 1.5 / width;
      expect(Math.abs(offset)).toBeGreaterThan(0.03);
      expect(above.red.column).toBeCloseTo(0.5 + offset, 2);

      await page.mouse.move(x + 50, y + 200);
      await page.mouse.down();
      await page.mouse.move(x + 50 + 150 * Math.PI, y + 200);
      await page.mouse.up();
      expect((await look()).red.column).toBeCloseTo(0.5 - offset, 2);
    });

    it('colours a map from violet to yellow', async () => {
      await open(mapResult(body), painter);
      const { violet, yellow } = await look();
      expect(violet.column).toBeLessThan(0.3);
      expect(yellow.column).toBeGreaterThan(0.7);
    });
  });

  it('shows hostile names as text, on the page and in figures that parse', async () => {
    const race = compareResult(body, [HOSTILE, '<b>&', 'plain']);
    const files = await open({ ...race, inputs: { ...race.inputs, domain: HOSTILE }, warnings: [HOSTILE] });
    const shown = HOSTILE.replace(/[\p{Cc}\p{Co}]/gu, '\uFFFD');
    for (const place of ['h1 span', '.notices li', 'td']) expect(await page.textContent(place)).toBe(shown);
    expect(await page.evaluate(() => ['hacked' in window, document.images.length])).toEqual([false, 0]);
    const figure = readFileSync(
      files.find((file) => file.endsWith('success.svg'))!,
      'utf8',
    );
    const texts = await page.evaluate((svg) => {
      const parsed = new DOMParser().parseFromString(svg, 'image/svg+xml');
      return [...parsed.querySelectorAll('text, parsererror')].map((node) => `${node.localName} ${node.textContent}`);
    }, figure);
    expect(texts).toContain('text <b>& (0%)');
    expect(texts).toContain(`text …${`${shown} (100%)`.slice(-45)}`);
    expect(texts.filter((text) => text.startsWith('parsererror'))).toEqual([]);
  });

  it('fits a phone, with letters that can be read', async () => {
    await open(studyResult(body, [3, 4, 10, 20, 50, 100]), 'software');
    await page.setViewportSize({ width: 360, height: 700 });
    const { width, smallest } = await page.evaluate(() => ({
      width: document.documentElement.scrollWidth,
      smallest: Math.min(
        ...[...document.querySelectorAll<SVGTextElement>('figure text')].map((text) => {
          const { a, b } = text.getScreenCTM()!;
          return Math.hypot(a, b) * parseFloat(getComputedStyle(text).fontSize);
        }),
      ),
    }));
    expect(width).toBe(360);
    expect(smallest).toBeGreaterThan(9);
  });

  it('holds 100,000 triangles and 5,000 windows in a few megabytes', async () => {
    const fine = Object.create(body, { triangulate: { value: () => body.triangulate(100_000) } });
    const [file] = await open({ ...optimizeResult(body, 5000, {}, true), minima: [] }, 'webgl', fine);
    expect(readFileSync(file).length).toBeLessThan(6e6);
    expect((await look()).yellow.count).toBeGreaterThan(2000);
    const ids = await page.evaluate(() => [...document.querySelectorAll('[id]')].map(({ id }) => id));
    expect(new Set(ids).size).toBe(ids.length);
  });
});
