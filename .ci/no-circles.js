import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import ts from 'typescript';

/** A file's relative imports, those of types and the dynamic ones included, with their places in the text. */
const importsOf = (file, text = readFileSync(file, 'utf8')) =>
  ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName, pos }) => ({ target: resolve(dirname(file), fileName), pos }))
    .filter(({ target }) => existsSync(target));

/** The two entries, files or folders, of the deepest folder that holds both paths. */
function siblings(from, to) {
  const [a, b] = [from, to].map((path) => path.split(sep));
  const depth = a.findIndex((name, k) => name !== b[k]) + 1;
  return [a, b].map((names) => names.slice(0, depth).join(sep));
}

const graphs = new Map();

/** For each entry of a folder, the siblings that it imports from. */
function graphOf(folder) {
  if (!graphs.has(folder)) {
    const graph = new Map();
    for (const file of ts.sys.readDirectory(folder, ['.ts', '.cts'], ['node_modules', 'dist', 'test', 'docs'])) {
      for (const [from, to] of importsOf(resolve(file)).map(({ target }) => siblings(resolve(file), target))) {
        if (dirname(from) === folder) graph.set(from, (graph.get(from) ?? new Set()).add(to));
      }
    }
    graphs.set(folder, graph);
  }
  return graphs.get(folder);
}

/** The shortest chain of imports from one entry to another, if there is one. */
function chain(graph, from, to) {
  const paths = new Map([[from, [from]]]);
  for (const [entry, path] of paths) {
    for (const next of graph.get(entry) ?? []) if (!paths.has(next)) paths.set(next, [...path, next]);
  }
  return paths.get(to);
}

/** An ESLint rule: within each folder, imports among its files and subfolders run one way. */
export default {
  meta: { type: 'problem', schema: [] },
  create: ({ filename, sourceCode, cwd, report }) => ({
    Program() {
      for (const { target, pos } of importsOf(filename, sourceCode.text)) {
        const [from, to] = siblings(filename, target);
        const back = chain(graphOf(dirname(from)), to, from);
        const circle = back && [from, ...back].map((entry) => relative(cwd, entry)).join(' → ');
        if (circle) report({ loc: sourceCode.getLocFromIndex(pos), message: `Imports run in a circle: ${circle}.` });
      }
    },
  }),
};
