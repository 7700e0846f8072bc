import { readdirSync, readFileSync, statSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { packagePath } from '../../src/platform/package-path.js';
import type { Setup } from '../../src/protocol/definition.js';
import type { Installation } from './installation.js';

const JAVAC_OPTIONS = ['-J-XX:TieredStopAtLevel=1', '--release', '17', '-encoding', 'UTF-8', '-proc:none', '-nowarn'];

/** In the plain C locale, as under cron or in a container, Java cannot open a path with accents. */
export const JAVA_LOCALE = { LC_ALL: 'C.UTF-8' };

export function jdkTool(name: string): string {
  return process.env.JAVA_HOME ? join(process.env.JAVA_HOME, 'bin', name) : name;
}

/**
 * Compiles the Java kit and the bridge unless they are cached, and returns the class path to run them with.
 * The bridge is compiled for each NetLogo: its jars agree in the calls that we write, but not in their bytecode.
 */
export async function buildBridge({ jar, version }: Installation, setup: Setup): Promise<string[]> {
  const kit = await buildKit(setup);
  // The kit comes first, since NetLogo 7 brings an older protobuf-java.
  const libraries = [join(kit, '*'), jar, join(dirname(jar), '*')];
  const sources = filesIn(packagePath('plugins/netlogo/java'));
  const { size, mtimeMs } = statSync(jar);
  const fingerprint = ['netlogo', kit, jar, `${size} ${mtimeMs}`, ...sources.map((file) => readFileSync(file))];
  const bridge = await setup.cachedFolder(fingerprint, async (folder) => {
    setup.inform(`compiling the bridge for NetLogo ${version}`);
    const javac = [jdkTool('javac'), ...JAVAC_OPTIONS, '-cp', libraries.join(delimiter), '-d', folder];
    await setup.runTool([...javac, ...sources], { env: JAVA_LOCALE });
  });
  return [bridge, ...libraries, packagePath('plugins/netlogo/resources')];
}

function buildKit(setup: Setup): Promise<string> {
  const kit = packagePath('plugins/sdk/java/kit');
  const sources = [packagePath('src/protocol/devs.proto'), ...filesIn(kit)];
  return setup.cachedFolder(['java kit', ...sources.map((file) => readFileSync(file))], async (folder) => {
    setup.inform('compiling the Java kit');
    await setup.runTool(['sh', join(kit, 'build.sh'), folder], { env: JAVA_LOCALE });
  });
}

function filesIn(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .sort()
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile());
}
