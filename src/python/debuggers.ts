import { createServer, type Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { socketAddress } from '../platform/scratch.js';

/** Models that have stopped at a `breakpoint()`, each with a question for the user. */
export class Debuggers {
  private readonly waiting: Socket[] = [];
  private readonly address = socketAddress();

  constructor(ask: (text: string) => void) {
    const { path } = this.address;
    process.env.SIMGATE_DEBUGGER = path;
    createServer((socket) => {
      createInterface({ input: socket })
        .on('error', () => {})
        .on('line', (line) => {
          this.waiting.push(socket);
          ask(JSON.parse(line));
        });
    }).listen(path);
  }

  /** Questions are answered in the order in which they were asked. */
  answer(command: string): void {
    this.waiting.shift()?.write(`${command}\n`);
  }

  close(): void {
    this.address.remove();
  }
}
