import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { assetPath } from '../../../core/assets.ts';
import { short } from '../../api/numbers.ts';
import type { Reportable } from '../content/index.ts';
import type { Report, Table } from '../content/report.ts';
import { panelSvg, type Figure } from '../figures/figure.ts';
import { markup, Markup, type Content } from '../markup.ts';
import type { View } from '../picture/scene.ts';
import { viewerData } from './viewer-data.ts';

/** A figure of more pixels than this, or a table of more columns, takes the page's whole width. */
const HALF = { pixels: 520, columns: 5 };
/** The list of a run's inputs shows so many numbers of each. */
const MOST_ITEMS = 24;

const STATUS = {
  done: undefined,
  unconverged: 'The tolerance or the gradient test was not met. These are the best figures that were reached.',
  interrupted: 'The run was interrupted, and these are the best figures so far. “narrowcap resume” finishes it.',
};

export const figurePath = ({ name }: Figure): string => `figures/${name}.svg`;

const definitions = (entries: Readonly<Record<string, Content>>): Content =>
  Object.entries(entries).map(
    ([name, value]) => value !== undefined && markup`<div><dt>${name}</dt><dd>${value}</dd></div>`,
  );

/** Each panel is a picture of its own, so that on a narrow screen they wrap and stay legible. */
function figureSection(figure: Figure): Markup {
  const { name, title, caption, panels, columns = panels.length, key = [], shared } = figure;
  const width = panels.slice(0, columns).reduce((sum, panel) => sum + panel.width, 0);
  return markup`
<section id="${name}" class="${width > HALF.pixels && 'wide'}">
<h2>${title} <a href="${figurePath(figure)}">SVG</a></h2>
<figure>${shared && markup`<svg class="shared" aria-hidden="true"><defs>${shared}</defs></svg>`}<div class="panels" style="max-width:${width + 1}px">${panels.map(panelSvg)}</div>
<div class="panels">${key.map(panelSvg)}</div><figcaption>${caption}</figcaption></figure>
</section>`;
}

function tableSection({ title, columns, note }: Table): Content {
  if (columns.length === 0) return false;
  const rows = columns[0].cells.map(
    (_, k) => markup`<tr>${columns.map(({ cells }) => markup`<td>${cells[k] ?? '–'}</td>`)}</tr>\n`,
  );
  return markup`
<section class="${columns.length > HALF.columns && 'wide'}">
<h2>${title}</h2>
<div class="scroll"><table><thead><tr>${columns.map(({ heading }) => markup`<th>${heading}</th>`)}</tr></thead><tbody>${rows}</tbody></table></div>
${note && markup`<p class="note">${note}</p>`}
</section>`;
}

/** The inputs that are numbers, text or lists of them, a long list cut short. */
function inputsOf({ inputs }: Reportable): Record<string, string> {
  return Object.fromEntries(
    Object.entries(inputs).flatMap(([name, value]: [string, unknown]) => {
      const items = [value].flat().map((item) => (name === 'reactivity' ? (item ?? Infinity) : item));
      if (!items.every((item) => typeof item === 'string' || typeof item === 'number')) return [];
      return [[name, `${items.slice(0, MOST_ITEMS).join(', ')}${items.length > MOST_ITEMS ? ', …' : ''}`]];
    }),
  );
}

const viewerSection = ({ groupLabel }: Report): Markup => markup`
<section id="viewer" hidden>
<div id="pickers">
<label>${groupLabel} <select id="group"></select></label>
<label>minimum <select id="choice"></select></label>
<span><button id="above">Top</button> <button id="beside">Side</button> <button id="end">End</button> <button id="reset">Reset</button></span>
</div>
<div id="stage" tabindex="0" role="img" aria-label="The body in three dimensions. The arrow keys turn it."></div>
<p class="note"><span id="caption" aria-live="polite"></span><span id="hint">Drag to turn, Ctrl and scroll to zoom</span></p>
</section>`;

/** One file that needs no other. Its policy lets it fetch nothing and run no script but the viewer. */
export function renderPage(result: Reportable, report: Report, home: View, exported: readonly string[]): string {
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
<main>${report.lead && tableSection(report.lead)}${report.groups.length > 0 && viewerSection(report)}${report.figures.map(figureSection)}${report.tables.map(tableSection)}
<section class="wide">
<h2>The run</h2>
<dl class="inputs">${definitions({ ...inputsOf(result), seconds: short(result.seconds, 3), version: result.programVersion })}</dl>
<p class="files">${links}</p>
</section>
</main>
<script id="data" type="application/json">${viewerData(report, home)}</script>
<script>${new Markup(script)}</script>
</body>
</html>
`.text;
}
