import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { assetPath } from '../../../core/assets.ts';
import { short } from '../../cli/text.ts';
import type { RunResult } from '../../api/results.ts';
import type { Figure } from '../figures/figure.ts';
import { markup, Markup, type Content } from '../markup.ts';
import type { Scene, ViewerData } from '../picture/scene.ts';
import type { Report } from './content.ts';
import type { Table } from './tables.ts';

const STATUS = {
  done: undefined,
  unconverged: 'The tolerance or the gradient test was not met. These are the best figures that were reached.',
  interrupted: 'The run was interrupted, and these are the best figures so far. “narrowcap resume” finishes it.',
};

export const figurePath = ({ name }: Figure): string => `figures/${name}.svg`;

const base64 = (array: Float32Array | Uint32Array): string =>
  Buffer.from(array.buffer, array.byteOffset, array.byteLength).toString('base64');

function viewerData({ vertices, triangles, levels, up }: Scene, { groups, firstGroup }: Report): Markup {
  const arrays = { vertices: base64(vertices), triangles: base64(triangles), levels: levels && base64(levels) };
  const data: ViewerData = { ...arrays, up, groups, firstGroup };
  return new Markup(JSON.stringify(data).replaceAll('<', '\\u003c'));
}

const definitions = (entries: Readonly<Record<string, Content>>): Content =>
  Object.entries(entries).map(
    ([name, value]) => value !== undefined && markup`<div><dt>${name}</dt><dd>${value}</dd></div>`,
  );

const figureSection = (figure: Figure): Markup => markup`
<section id="${figure.name}" class="${figure.wide ? 'wide' : ''}">
<h2>${figure.title} <a href="${figurePath(figure)}">SVG</a></h2>
<figure>${figure.svg}<figcaption>${figure.caption}</figcaption></figure>
</section>`;

function tableSection({ title, columns, note, wide }: Table): Content {
  if (columns.length === 0) return false;
  const rows = columns[0].cells.map(
    (_, k) => markup`<tr>${columns.map(({ cells }) => markup`<td>${cells[k] ?? '–'}</td>`)}</tr>\n`,
  );
  return markup`
<section class="${wide ? 'wide' : ''}">
<h2>${title}</h2>
<div class="scroll"><table><thead><tr>${columns.map(({ heading }) => markup`<th>${heading}</th>`)}</tr></thead><tbody>${rows}</tbody></table></div>
${note && markup`<p class="note">${note}</p>`}
</section>`;
}

/** The inputs that are numbers, text or lists of them, a long list cut short. */
function inputsOf({ inputs }: RunResult): Record<string, string> {
  return Object.fromEntries(
    Object.entries(inputs).flatMap(([name, value]: [string, unknown]) => {
      const items = [value].flat();
      if (!items.every((item) => typeof item === 'string' || typeof item === 'number')) return [];
      return [[name, `${items.slice(0, 24).join(', ')}${items.length > 24 ? ', …' : ''}`]];
    }),
  );
}

const VIEWER = markup`
<section id="viewer" class="wide" hidden>
<div id="stage" tabindex="0" role="img" aria-label="The body in three dimensions. The arrow keys turn it."></div>
<div id="pickers">
<label>N <select id="group"></select></label>
<label>minimum <select id="choice"></select></label>
<span><button id="above">Top</button> <button id="beside">Side</button> <button id="reset">Reset</button></span>
</div>
<p id="caption" aria-live="polite"></p><p id="hint">Drag to turn, Ctrl and scroll to zoom</p>
</section>`;

/** One file that needs no other. Its policy lets it fetch nothing and run no script but the viewer. */
export function renderPage(result: RunResult, report: Report, scene: Scene, exported: readonly string[]): string {
  const [script, style] = ['viewer.js', 'report.css'].map((name) => readFileSync(assetPath(name), 'utf8'));
  const digest = createHash('sha256').update(script).digest('base64');
  const { domain } = result.inputs;
  const notices = [STATUS[result.status], ...result.warnings].filter((notice) => notice !== undefined);
  const links = [...new Set(['result.json', ...exported.map((name) => name.replace(/\/.*/, '/'))])].map(
    (name) => markup`<a href="${name}">${name}</a> `,
  );
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-${digest}'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${report.title}: ${domain}</title>
<style>${new Markup(style)}</style>
</head>
<body>
<header>
<p>narrowcap ${result.command}</p>
<h1>${report.title}: <span>${domain}</span></h1>
<dl class="facts">${definitions(report.facts)}</dl>
${notices.length > 0 && markup`<ul class="notices">${notices.map((notice) => markup`<li>${notice}</li>`)}</ul>`}
</header>
<main>${report.groups.length > 0 && VIEWER}${report.figures.map(figureSection)}${report.tables.map(tableSection)}
<section class="wide">
<h2>The run</h2>
<dl class="inputs">${definitions({ ...inputsOf(result), seconds: short(result.seconds, 3), version: result.programVersion })}</dl>
<p class="files">${links}</p>
</section>
</main>
<script id="data" type="application/json">${viewerData(scene, report)}</script>
<script>${new Markup(script)}</script>
</body>
</html>
`.text;
}
