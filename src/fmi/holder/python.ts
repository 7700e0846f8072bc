// The Python for an FMU from PythonFMU or PythonFMU3, whose library expects one in its process.
import { InputError } from '../../protocol/errors.js';
import type { FmuFile } from '../archive/fmu-file.js';
import type { FmuHost } from '../instance/instance.js';
import type { NativeOptions } from '../instance/native.js';

export interface Python {
  executable: string;
  /** Its libpython. */
  library: string;
  environment: Record<string, string>;
}

/** `library` is null where Python was built or installed without one. */
type Found = { executable: string; version: string; library: string | null } | undefined;

const USUAL_INTERPRETERS = ['python3', 'python', '/usr/bin/python3'];

/** A Python that was moved, or is linked statically as conda's is, does not describe its library rightly. */
const DESCRIBE = `import sys; sys.path[:] = filter(None, sys.path)
import json, os, sysconfig
setting = sysconfig.get_config_var
folders = [os.path.join(sys.base_prefix, "lib"), setting("LIBDIR") or "/"]
folders += [os.path.join(folder, setting("MULTIARCH") or "") for folder in folders]
names = ["libpython%s.so%s" % (setting("LDVERSION"), end) for end in (".1.0", "")]
paths = [os.path.join(folder, name) for folder in folders for name in names]
library = next(filter(os.path.exists, paths), None)
print(json.dumps({"executable": sys.executable, "version": "%d.%d" % sys.version_info[:2], "library": library}))`;

/**
 * Imports the FMU's module, and keeps the traceback of whatever it raises then or in a call of the exporter's. Left to
 * themselves, the exporters' libraries say "unknown error", or crash. See native/holder/python.h.
 */
export const startScript = (resources: string): string => `
def start(resources):
    import functools, importlib, inspect, os, sys, traceback

    def keep(error):
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename.startswith(resources)]
        lines = traceback.format_list(frames) + traceback.format_exception_only(type(error), error)
        sys.simgate_failure = ("Python raised:\\n" + "".join(lines)).replace(resources + os.sep, "").rstrip().encode(errors="replace")

    def watched(method):
        @functools.wraps(method)
        def call(*arguments, **named):
            try:
                return method(*arguments, **named)
            except BaseException as error:
                keep(error)
                raise
        return call

    sys.path.insert(0, resources)
    try:
        with open(os.path.join(resources, "slavemodule.txt"), encoding="utf-8") as file:
            module = importlib.import_module(file.readline().strip())
    except BaseException as error:
        return keep(error)
    for model in list(vars(module).values()):
        if inspect.isclass(model) and model.__module__ == module.__name__:
            for name in {name for base in model.__mro__ if base.__module__.startswith("pythonfmu") for name in vars(base)}:
                if inspect.isfunction(inspect.getattr_static(model, name, None)) and (name == "__init__" or name[0] != "_"):
                    setattr(model, name, watched(getattr(model, name)))

import os
start(os.fsdecode(bytes.fromhex("${Buffer.from(resources).toString('hex')}")))`;

export const isPythonFmu = ({ files }: FmuFile): boolean => files.includes('resources/slavemodule.txt');

/** The interpreter that is named, or the one that simgate is installed in, or else the first usual one that will do. */
export async function findPython(named: string | undefined, host: FmuHost): Promise<Python> {
  const chosen = named ?? process.env.SIMGATE_PYTHON;
  let first: Found;
  for (const interpreter of chosen ? [chosen] : USUAL_INTERPRETERS) {
    const found = await host.shared(`libpython ${interpreter}`, () => describe(interpreter, host));
    if (found?.library) {
      // Prints come at once, and the order of a set is the same in every run.
      const environment = { PYTHONUNBUFFERED: '1', PYTHONHASHSEED: process.env.PYTHONHASHSEED ?? '0' };
      return { executable: found.executable, library: found.library, environment };
    }
    first ??= found;
  }
  const key = [named === undefined ? 'file' : 'python'];
  if (!first) {
    throw new InputError(`the FMU needs Python, and ${chosen ? `${chosen} does not run as one` : 'none was found'}`, {
      key,
      hint: 'Install Python 3, or name an interpreter with the key "python".',
    });
  }
  throw new InputError(`the FMU needs Python's shared library, which ${first.executable} lacks`, {
    key,
    hint: `On Debian or Ubuntu: apt install libpython${first.version}. Or name another interpreter with the key "python".`,
  });
}

async function describe(interpreter: string, host: FmuHost): Promise<Found> {
  try {
    const printed = await host.runTool([interpreter, '-c', DESCRIBE]);
    return JSON.parse(printed.trim().split('\n').at(-1)!);
  } catch {
    return undefined;
  }
}

/** For an FMU that failed to start because a package is absent. */
export function explainAbsentModule(label: string, complaint: string, { executable }: Python): InputError | undefined {
  const name = /No module named '([\w.]+)'/.exec(complaint)?.[1];
  if (name === undefined) return undefined;
  return new InputError(`${label} needs the Python module ${name}, which ${executable} lacks`, {
    hint: 'Install it there, or name another interpreter with the key "python".',
  });
}

/** What PythonFMU's library, the one for FMI 2, needs otherwise than the standard has it. */
export function withPythonFmuHabits(options: NativeOptions): NativeOptions {
  const { resources, debugLogging, report } = options;
  return {
    ...options,
    // It decodes no more of the URI than its spaces.
    resources: decodeURIComponent(resources),
    // Without debug logging it keeps even its errors to itself.
    debugLogging: true,
    report: (messages, failure) =>
      report(debugLogging ? messages : messages.filter(({ status }) => status > 0), failure),
  };
}
