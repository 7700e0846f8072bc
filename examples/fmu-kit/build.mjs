// node examples/fmu-kit/build.mjs [FOLDER...]: builds the FMUs under these folders, by default all examples.
import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildFmu, findFmus } from './build-fmu.mjs';

const folders = process.argv.length > 2 ? process.argv.slice(2) : [fileURLToPath(new URL('..', import.meta.url))];
try {
  for (const fmu of folders.flatMap(findFmus)) if (buildFmu(fmu)) console.error(`built ${relative('', fmu)}`);
} catch (error) {
  console.error(error.message.split('\n')[0].startsWith('Command failed') ? 'the C compiler failed' : error.message);
  process.exitCode = 1;
}
