import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { loadDomain } from '../../geometries/index.ts';
import { BINARY_FORMATS, TEXT_FORMATS } from '../geometries/formats/writers.ts';
import { ring, triangulated, turned } from '../geometries/solids.ts';

export const about =
  'Time to read, check and chart a domain, with no solve. The mesh is a twisted ring, so no two triangles pair up.';

async function seconds(spec: string): Promise<number> {
  const began = performance.now();
  await loadDomain(spec);
  return (performance.now() - began) / 1e3;
}

function twistedRing(around: number, across: number) {
  const { vertices, faces } = triangulated(ring(around, across));
  return { vertices: vertices.map((point) => turned(point, point[2], 0)), faces };
}

export default async () => {
  const folder = mkdtempSync(join(tmpdir(), 'narrowcap-bench-'));
  const rows = [];
  try {
    for (const { name, extension, write } of [BINARY_FORMATS[0], TEXT_FORMATS[1]]) {
      const times = [];
      for (const mesh of [twistedRing(125, 40), twistedRing(400, 125)]) {
        writeFileSync(join(folder, `ring.${extension}`), write(mesh));
        times.push(await seconds(join(folder, `ring.${extension}`)));
      }
      const [small, large] = times.map((time) => time.toFixed(2));
      rows.push({ work: `load ${name}, 10,000 and 100,000 triangles`, measured: `${small} s and ${large} s` });
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  for (const example of ['pear.json', 'pretzel.json']) {
    const time = await seconds(fileURLToPath(new URL(`../../docs/examples/domains/${example}`, import.meta.url)));
    rows.push({ work: `load the example ${example}`, measured: `${time.toFixed(2)} s` });
  }
  return rows;
};
