import { isAbsolute } from 'node:path';
import { displayPath } from '../../../scenario/yaml.js';

/** Of source text, for all copies of one package or JSON file in one thread. */
const MOST_BYTES_COPIED = 100e6;

/** The globals that users' files have set in this thread, in any run. */
const writtenGlobals = new Set<string | symbol>();

/** Knows what the models of one run may share, and tells of what they share without leave. */
export class Sharing {
  private readonly allowed = new Set<string>();
  private readonly bytesCopied = new Map<string, number>();
  private readonly firstUsers = new Map<string | symbol, object>();
  private readonly firstGlobalUsers = new Map<string | symbol, object>();
  private readonly told = new Set<string>();

  constructor(private readonly warn: (message: string) => void) {}

  /** Names of packages, and absolute paths. */
  allow(...units: string[]): void {
    for (const unit of units) this.allowed.add(unit);
  }

  isAllowed(unit: string): boolean {
    return this.allowed.has(unit);
  }

  noteCopy(unit: string, bytes: number): void {
    this.bytesCopied.set(unit, (this.bytesCopied.get(unit) ?? 0) + bytes);
  }

  isTooLarge(unit: string): boolean {
    return (this.bytesCopied.get(unit) ?? 0) > MOST_BYTES_COPIED;
  }

  noteUse(unit: string, reason: string, user: object): void {
    if (this.allowed.has(unit) || isFirstUser(this.firstUsers, unit, user)) return;
    const name = isAbsolute(unit) ? displayPath(unit) : `the package "${unit}"`;
    this.tell(
      `${name} ${reason}, so models share it. If it keeps no state, list it under \`sharedModules\`; otherwise give them \`isolate: true\``,
    );
  }

  /** The real globals, watched. */
  globalFor(user: object): object {
    const note = (key: string | symbol, isWrite: boolean): void => {
      if (isWrite) writtenGlobals.add(key);
      if (!writtenGlobals.has(key) || isFirstUser(this.firstGlobalUsers, key, user)) return;
      this.tell(
        `models share globalThis.${String(key)}. Keep it in a variable of the file, or give them \`isolate: true\``,
      );
    };
    return new Proxy(globalThis, {
      get: (target, key) => (note(key, false), Reflect.get(target, key)),
      set: (target, key, value) => (note(key, true), Reflect.set(target, key, value)),
      defineProperty: (target, key, field) => (note(key, true), Reflect.defineProperty(target, key, field)),
    });
  }

  tell(message: string): void {
    if (!this.told.has(message)) this.warn(message);
    this.told.add(message);
  }
}

function isFirstUser(firstUsers: Map<string | symbol, object>, key: string | symbol, user: object): boolean {
  if (!firstUsers.has(key)) firstUsers.set(key, user);
  return firstUsers.get(key) === user;
}
