// One process for several models: see `isShared` in Command.
import { Child, type Ending } from '../platform/child.js';
import type { Command } from '../protocol/definition.js';

/** The process behind one model's socket. */
export interface Server extends Pick<Child, 'ended' | 'logTail' | 'kill'> {
  /** The model has been closed. */
  release?(): void;
}

interface Guest {
  name: string;
  socket: string;
  onLine?: (line: string) => void;
}

const RELEASED: Ending = { description: 'has closed it', isClean: true };
const NAMED_LINE = /^\[(.+?)\] (.*)/;

class SharedProcess {
  private readonly child: Child;
  private readonly guests = new Map<string, Guest>();
  private released = 0;

  constructor({ command, cwd, env }: Command) {
    this.child = new Child(command, { cwd, env, onLine: (line) => this.pass(line), takesInput: true });
  }

  admit(guest: Guest): Server {
    const { child, guests } = this;
    guests.set(guest.name, guest);
    child.input!.write(`${JSON.stringify({ name: guest.name, socket: guest.socket })}\n`);
    let leave: (ending: Ending) => void;
    const ended = new Promise<Ending>((resolve) => (leave = resolve));
    void child.ended.then((ending) =>
      leave({ ...ending, description: `(shared by ${guests.size} models) ${ending.description}` }),
    );
    return {
      ended,
      get logTail() {
        return child.logTail;
      },
      kill: () => child.kill(),
      // The last one waits for the process itself.
      release: () => (++this.released < guests.size ? leave(RELEASED) : child.input!.end()),
    };
  }

  private pass(line: string): void {
    const [, name, text] = NAMED_LINE.exec(line) ?? [];
    const [first] = this.guests.values();
    if (this.guests.has(name)) this.guests.get(name)!.onLine?.(text);
    else first.onLine?.(line);
  }
}

/** Those of one run in one thread. */
export class SharedProcesses {
  private readonly running = new Map<string, SharedProcess>();

  admit(command: Command, guest: Guest): Server {
    const key = JSON.stringify([command.command, command.cwd, command.env]);
    if (!this.running.has(key)) this.running.set(key, new SharedProcess(command));
    return this.running.get(key)!.admit(guest);
  }
}
