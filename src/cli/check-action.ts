import { Interruption } from '../run/cancellation.js';
import { tryOut } from '../run/launch.js';
import { planRun } from '../run/planning.js';
import { notesOn } from '../scenario/advice.js';
import { instantCycles } from '../scenario/cycles.js';
import { toMermaid } from '../scenario/mermaid.js';
import { INTERRUPTED } from './exit.js';
import { overridesOf } from './overrides.js';
import type { ScenarioFlags } from './scenario-flags.js';
import { Terminal } from './terminal.js';

export interface CheckFlags extends ScenarioFlags {
  graph?: boolean;
}

const count = ({ length }: readonly unknown[], noun: string): string => `${length} ${noun}${length === 1 ? '' : 's'}`;

export async function checkAction(file: string, flags: CheckFlags): Promise<void> {
  const terminal = new Terminal(flags.quiet ?? false, false);
  const context = terminal.attend(overridesOf(flags));
  try {
    const { plan, wiring } = await tryOut(context, planRun(context, file));
    if (flags.graph) {
      const cycles = instantCycles(plan, wiring.lookaheads);
      console.log(toMermaid(plan, cycles));
      for (const cycle of cycles) {
        const names = cycle.map((model) => plan.models[model].name).join(', ');
        terminal.note(
          `note: a cycle with no lookahead joins ${names}. It runs by microsteps, and is best kept on one host.`,
        );
      }
    } else if (!flags.quiet) {
      for (const note of notesOn(plan, wiring)) terminal.note(`note: ${note}`);
      console.log(
        `${file} is valid: ${count(plan.models, 'model')}, ${count(plan.links, 'link')}, ${count(wiring.recorded, 'recorded port')}`,
      );
    }
  } catch (error) {
    if (!(error instanceof Interruption)) throw error;
    process.exitCode = INTERRUPTED;
  }
}
