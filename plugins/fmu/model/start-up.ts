/** Microsteps without a new value after which no more are expected. A later one costs a second initialisation. */
const QUIET_MICROSTEPS = 8;
const MOST_CHANGES = 100;

/**
 * Inputs at the start time are initial values, and may themselves follow from this FMU's outputs. So the FMU stays in
 * initialisation mode, and shows its outputs, until its inputs have come to rest.
 */
export class StartUp {
  private quietLeft: number;
  private changes = 0;
  private hasNews = true;
  private isFirst = true;

  constructor(
    hasLinkedVariables: boolean,
    private readonly warn: (message: string) => void,
  ) {
    this.quietLeft = hasLinkedVariables ? QUIET_MICROSTEPS : 0;
  }

  /** False once a loop has been given up on. */
  get takesInitialValues(): boolean {
    return this.changes < MOST_CHANGES;
  }

  noteChange(): void {
    if (!this.hasNews && ++this.changes === MOST_CHANGES) {
      this.warn(`the inputs at the start time have not settled after ${MOST_CHANGES} rounds, so the last values stand`);
    }
    this.hasNews = true;
    this.quietLeft = this.takesInitialValues ? QUIET_MICROSTEPS : 0;
  }

  /** What to do in this microstep. The first one waits, so that no output is computed from a default in vain. */
  next(): 'wait' | 'show' | 'finish' {
    const { isFirst, hasNews } = this;
    this.isFirst = false;
    if (this.quietLeft-- > 0 && isFirst) return 'wait';
    this.hasNews = false;
    return this.quietLeft < 0 ? 'finish' : hasNews ? 'show' : 'wait';
  }
}
