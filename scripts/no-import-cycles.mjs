// An ESLint rule. Unlike import/no-cycle, it also follows imports of types, which tie modules together just as well.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const importsByFile = new Map();

/** The project's own modules that a file imports, each with the place where it does. */
function importsOf(file) {
  if (!importsByFile.has(file)) {
    const imports = ts
      .preProcessFile(readFileSync(file, 'utf8'))
      .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
      .map(({ fileName, pos }) => ({ target: resolve(dirname(file), fileName.replace(/\.js$/, '.ts')), pos }));
    importsByFile.set(
      file,
      imports.filter(({ target }) => existsSync(target)),
    );
  }
  return importsByFile.get(file);
}

/** The shortest chain of imports from one file to another, if there is any. */
function chain(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, files] of chains) {
    if (file === to) return files;
    for (const { target } of importsOf(file)) if (!chains.has(target)) chains.set(target, [...files, target]);
  }
  return undefined;
}

export default {
  create: (context) => ({
    Program() {
      const { filename, sourceCode, cwd } = context;
      for (const { target, pos } of importsOf(filename)) {
        const cycle = chain(target, filename)?.map((file) => relative(cwd, file));
        if (cycle) context.report({ loc: sourceCode.getLocFromIndex(pos), message: `Cycle: ${cycle.join(' -> ')}` });
      }
    },
  }),
};
