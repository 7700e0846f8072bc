import type { RunWarning } from '../results/summary.js';

const MOST_WARNINGS_A_MODEL = 50;

/** Where the words of a run go. `model` is absent when the host speaks. */
export interface Messages {
  warn(message: string, model?: string): void;
  /** What a model's process prints, and notes on slow work. */
  log(line: string, model?: string): void;
}

/** Passes on what models say, and keeps each distinct warning for run.json. */
export class RunLog implements Messages {
  readonly warnings: RunWarning[] = [];
  private forward: ((warning: RunWarning) => void) | undefined;
  private readonly said = new Map<string | undefined, Set<string>>();

  constructor(
    private readonly onWarning: (warning: RunWarning) => void = (warning) => console.error(formatWarning(warning)),
    readonly log: Messages['log'] = (line, model) => console.error(formatLog(line, model)),
  ) {}

  readonly warn = (message: string, model?: string): void => {
    const said = this.said.get(model) ?? new Set();
    if (said.has(message) || said.size > MOST_WARNINGS_A_MODEL) return;
    this.said.set(model, said.add(message));
    const warning = { model, message: said.size > MOST_WARNINGS_A_MODEL ? 'further warnings are left out' : message };
    this.warnings.push(warning);
    this.onWarning(warning);
    this.forward?.(warning);
  };

  /** Also hands over all warnings, those so far and those to come. */
  forwardTo(forward: (warning: RunWarning) => void): void {
    this.forward = forward;
    this.warnings.forEach(forward);
  }
}

export function formatWarning({ model, message }: RunWarning): string {
  return `warning: ${model === undefined ? '' : `model "${model}": `}${message}`;
}

export function formatLog(line: string, model?: string): string {
  return model === undefined ? line : `[${model}] ${line}`;
}
