// npm run bench [-- NAME…]: runs the benchmarks against dist/, and prints a Markdown table for each.
import { availableParallelism, cpus } from 'node:os';

const ALL = [
  'commands',
  'solver',
  'charges',
  'search',
  'design',
  'search-reliability',
  'search-records',
  'wall',
  'absorbing-walls',
  'duffy',
  'windows',
  'many-windows',
  'meshes',
  'report',
  'spines',
  'domains',
  'simulate',
  'stacks',
  'limits',
  'solve',
  'solve-peer',
];
const names = process.argv.length > 2 ? process.argv.slice(2) : ALL;
const unknown = names.filter((name) => !ALL.includes(name));
if (unknown.length > 0) {
  console.error(`No benchmark is called ${unknown.join(' or ')}: choose from ${ALL.join(', ')}.`);
  process.exit(2);
}

console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.versions.node}`);
for (const name of names) {
  const { about, default: run } = await import(`./${name}.ts`);
  console.log(`\n## ${name}\n\n${about}\n\n| work | measured | target |\n| --- | --- | --- |`);
  for (const { work, measured, target = '' } of await run()) console.log(`| ${work} | ${measured} | ${target} |`);
}
