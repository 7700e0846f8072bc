import type { Calendar } from './calendar.js';
import type { Value } from './values.js';

/** The scenario's `coupling`. With a tolerance, the system chooses its own steps. */
export interface Coupling {
  method: 'auto' | 'hold';
  tolerance?: number;
}

/** What the host offers a plugin while it sets one model up. */
export interface Setup {
  name: string;
  parameters: Record<string, Value>;
  /** The same seed that `init` gets. */
  seed: number;
  /** Seconds in one unit of the model's time. */
  timeUnit: number;
  coupling: Coupling;
  calendar: Calendar;
  /** Whether what it sends can come back to it within the same time, over links with no delay. */
  isInCycle: boolean;
  /** The absolute path of `--out`, for further files. It may not exist yet, so write there only once events run. */
  resultFolder?: string;
  /** How many threads it may keep busy, if `--workers` is given. Results must not depend on it. */
  threads?: number;
  /** The absolute form of a path in the model's entry. `key` is the option that it came from. */
  resolvePath(path: string, key?: string): string;
  /** Imports a TypeScript or JavaScript file with no build step. Each call gets its own copy of it, and of what it imports. */
  importModule(path: string, key?: string): Promise<Record<string, unknown>>;
  /** `new Model()` for a class from `importModule`. It stays fast with thousands of models, each with its own copy of the class. */
  instantiate<T extends object>(Model: new () => T): T;
  /** A new empty folder, removed when the run ends, however it ends. */
  temporaryFolder(): string;
  /**
   * Runs a program such as a compiler to its end and returns its standard output.
   * A failure is a RunError with the end of its log. It does not outlive the run.
   */
  runTool(command: readonly string[], options?: { cwd?: string; env?: Record<string, string> }): Promise<string>;
  /**
   * A folder that is kept between runs. `fill` runs only if no folder exists yet for this `fingerprint`, which
   * should hold everything that the content depends on. It fills a scratch folder that is then moved into place.
   */
  cachedFolder(fingerprint: readonly (string | Uint8Array)[], fill: (folder: string) => Promise<void>): Promise<string>;
  /** One value a key for all the models of this run in this thread, such as a file that is parsed once. */
  shared<T>(key: string, make: () => Promise<T>): Promise<T>;
  /**
   * Present for a member of a system that runs in another process than the system. Sends plain data to what
   * `systems.serve` made there, waits, and returns its answer or throws its error.
   */
  callMember?(request: unknown): unknown;
  /** Tells the user about slow work, such as a first compilation. */
  inform(message: string): void;
  warn(message: string): void;
}
