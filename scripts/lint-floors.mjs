import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, posix, relative, sep } from 'node:path';
import ts from 'typescript';

/*
 * Two ESLint rules on the layout. Paths here start at the project's root and use forward slashes.
 * An import is any that TypeScript finds: of types, re-exported, dynamic, or `import('x').T`.
 */

const ALIASES = { '@core/': 'src-core/', '@main/': 'src-main/' };

const isWithin = (path, folder) => `${path}/`.startsWith(`${folder}/`);
const fileOf = ({ cwd, filename }) => relative(cwd, filename).split(sep).join('/');

/** Blanks all but a .vue file's scripts, so that positions stay as they are. */
function scriptOf(file, text) {
  if (!file.endsWith('.vue')) return text;
  return text
    .split(/(?<=^<script\b(?:"[^"]*"|[^">])*>)([^]*?)(?=<\/script>)/m)
    .map((piece, index) => (index % 2 === 1 ? piece : ' '.repeat(piece.length)))
    .join('');
}

/** The project's file that an import names, or nothing for a package. */
function resolve(root, file, specifier) {
  const name = specifier.replace(/\?.*/, '');
  const alias = Object.keys(ALIASES).find((each) => name.startsWith(each));
  if (!alias && !name.startsWith('.')) return undefined;
  const path = alias
    ? posix.join(ALIASES[alias], name.slice(alias.length))
    : posix.join(posix.dirname(file), name);
  const candidates = [`${path.replace(/\.js$/, '')}.ts`, posix.join(path, 'index.ts')];
  return candidates.find((each) => existsSync(join(root, each))) ?? path;
}

function importsOf(root, file, text) {
  const source = ts.createSourceFile(file, scriptOf(file, text), ts.ScriptTarget.Latest);
  const found = [];
  const visit = (node) => {
    const isDynamic =
      ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword;
    const name = isDynamic
      ? node.arguments[0]
      : ts.isImportTypeNode(node)
        ? node.argument.literal
        : node.moduleSpecifier;
    const target = name && ts.isStringLiteralLike(name) && resolve(root, file, name.text);
    if (target) found.push({ file, target, at: name.getStart(source) });
    ts.forEachChild(node, visit);
  };
  visit(source);
  return found;
}

function report(context, at, message) {
  context.report({ loc: context.sourceCode.getLocFromIndex(at), message });
}

/** The floor that holds a path. Of a floor `x/*`, each folder in `x` is a part by itself. */
function placeOf(path, base, floors) {
  for (const [level, floor] of floors.entries()) {
    const name = posix.join(base, floor);
    const depth = name.split('/').length;
    const steps = path.split('/');
    const holds = name.endsWith('/*')
      ? isWithin(path, posix.dirname(name)) && steps.length > depth
      : isWithin(path, name);
    if (holds) return { level, name: posix.relative(base, steps.slice(0, depth).join('/')) };
  }
  return undefined;
}

const downwards = {
  meta: {
    type: 'problem',
    docs: { description: 'Every file is on a floor, and imports only from there and from below.' },
    schema: [
      {
        type: 'object',
        properties: { base: { type: 'string' }, floors: { type: 'array' } },
        required: ['base', 'floors'],
      },
    ],
  },
  create: (context) => ({
    Program() {
      const [{ base, floors }] = context.options;
      const file = fileOf(context);
      const from = placeOf(file, base, floors);
      if (!from) return report(context, 0, `${file} is on no floor: ${floors.join(', ')}.`);
      for (const { target, at } of importsOf(context.cwd, file, context.sourceCode.text)) {
        const to = placeOf(target, base, floors);
        const refuse = (what) => report(context, at, `${from.name} may not import ${what}.`);
        if (!to) refuse(`${target}, which is on no floor of ${base}`);
        else if (to.level < from.level) refuse(`${to.name}, which is above it`);
        else if (to.level === from.level && to.name !== from.name)
          refuse(`${to.name}, which is beside it`);
      }
    },
  }),
};

/** An editor keeps ESLint running, so a file is read again once it has changed. */
const known = new Map();

function storedImportsOf(root, file) {
  const path = join(root, file);
  const { mtimeMs } = statSync(path);
  if (known.get(path)?.mtimeMs !== mtimeMs)
    known.set(path, { mtimeMs, imports: importsOf(root, file, readFileSync(path, 'utf8')) });
  return known.get(path).imports;
}

function sourcesIn(root, folder) {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = posix.join(folder, entry.name);
    if (entry.isDirectory()) return sourcesIn(root, path);
    return /\.(ts|vue)$/.test(path) ? [path] : [];
  });
}

/** The parts of a folder are each of its subfolders, taken whole, and its own files together. */
function partOf(path, folder) {
  const end = path.indexOf('/', folder.length + 1);
  return end < 0 ? folder : path.slice(0, end);
}

function commonFolder(file, other) {
  let folder = posix.dirname(file);
  while (folder !== '.' && !isWithin(other, folder)) folder = posix.dirname(folder);
  return folder;
}

/** For each part of a folder, its imports of the other parts. */
function linksIn(root, folder) {
  const links = new Map();
  for (const file of sourcesIn(root, folder)) {
    const from = partOf(file, folder);
    if (!links.has(from)) links.set(from, []);
    for (const { target } of storedImportsOf(root, file))
      if (isWithin(target, folder))
        links.get(from).push({ file, target, to: partOf(target, folder) });
  }
  return links;
}

/** The shortest chain of imports from one part to another. */
function findChain(links, start, goal) {
  const chains = new Map([[start, []]]);
  for (const [part, chain] of chains)
    for (const link of links.get(part) ?? [])
      if (!chains.has(link.to)) chains.set(link.to, [...chain, link]);
  return chains.get(goal);
}

const noCycles = {
  meta: {
    type: 'problem',
    docs: { description: 'No folder imports one that imports it back, however indirectly.' },
    schema: [],
  },
  create: (context) => ({
    Program() {
      const file = fileOf(context);
      const links = new Map();
      for (const { target, at } of importsOf(context.cwd, file, context.sourceCode.text)) {
        const folder = commonFolder(file, target);
        const [from, to] = [partOf(file, folder), partOf(target, folder)];
        // Other rules say which of the top folders may import which.
        if (folder === '.' || from === to) continue;
        if (!links.has(folder)) links.set(folder, linksIn(context.cwd, folder));
        const chain = findChain(links.get(folder), to, from);
        if (!chain) continue;
        const cycle = [from, to, ...chain.map((link) => link.to)].join(' → ');
        const way = chain.map((link) => `${link.file} imports ${link.target}`).join(', and ');
        report(context, at, `Folders form a cycle: ${cycle}. ${way}.`);
      }
    },
  }),
};

export default { rules: { downwards, 'no-cycles': noCycles } };
