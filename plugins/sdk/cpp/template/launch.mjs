// Brings build/plugin up to date before each run. A built plugin also runs as `plugin: process`.
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const cwd = fileURLToPath(new URL('.', import.meta.url));
const program = `${cwd}build/plugin`;

export default {
  async create(_options, setup) {
    if (!existsSync(program)) {
      setup.inform('compiling the plugin');
      await setup.runTool(['cmake', '-B', 'build'], { cwd });
    }
    await setup.runTool(['cmake', '--build', 'build'], { cwd });
    return { command: [program] };
  },
};
