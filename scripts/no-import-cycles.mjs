// An ESLint rule. Unlike import/no-cycle, it also follows imports of types, which tie modules together just as well.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const TYPE_IMPORT = /^(import|export) type [^;=]* from '[^']*';/gm;

const importsByFile = new Map();

/** The project's own modules that a file imports, each with the place where it does. */
function importsOf(file, allowTypes) {
  if (!importsByFile.has(file)) {
    const text = readFileSync(file, 'utf8');
    const typeImports = [...text.matchAll(TYPE_IMPORT)];
    const isOfTypes = (pos) => typeImports.some((match) => pos > match.index && pos < match.index + match[0].length);
    const imports = ts
      .preProcessFile(text)
      .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
      .map(({ fileName, pos }) => ({
        target: resolve(dirname(file), fileName.replace(/\.js$/, '.ts')),
        pos,
        isOfTypes: isOfTypes(pos),
      }));
    importsByFile.set(
      file,
      imports.filter(({ target }) => existsSync(target)),
    );
  }
  return importsByFile.get(file).filter(({ isOfTypes }) => !(isOfTypes && allowTypes));
}

/** The shortest chain of imports from one file to another, if there is any. */
function chain(from, to, allowTypes) {
  const chains = new Map([[from, [from]]]);
  for (const [file, files] of chains) {
    if (file === to) return files;
    for (const { target } of importsOf(file, allowTypes))
      if (!chains.has(target)) chains.set(target, [...files, target]);
  }
  return undefined;
}

export default {
  meta: { schema: [{ type: 'object', properties: { allowTypes: { type: 'boolean' } } }] },
  create: (context) => ({
    Program() {
      const { filename, sourceCode, cwd } = context;
      const allowTypes = context.options[0]?.allowTypes;
      for (const { target, pos } of importsOf(filename, allowTypes)) {
        const cycle = chain(target, filename, allowTypes)?.map((file) => relative(cwd, file));
        if (cycle) context.report({ loc: sourceCode.getLocFromIndex(pos), message: `Cycle: ${cycle.join(' -> ')}` });
      }
    },
  }),
};
