/** What a contender prints, as JSON, on its last line. */
export interface Measurement {
  /** Wall-clock time of the simulation, without set-up. */
  seconds: number;
  /** The steps, hops or transitions in that time. */
  units: number;
  /** Compared with the other side's. */
  result: number[];
  /** Peak resident memory. */
  bytes?: number;
}

/** The command that does a piece of work of this size. With `check`, it must also give its result. */
export type Contender = (size: number, check: boolean) => string[];

export interface Side {
  name: string;
  command: Contender;
  /** Enough for about a second. */
  size: number;
  /** For a program that prints no Measurement. `seconds` is the time of its whole process. */
  read?(output: string, seconds: number): Measurement;
}

export interface Comparison {
  name: string;
  unit: string;
  ours: Side;
  peer: Side;
  /** 'cost' is ours over the peer's, by unit; 'rate' is the inverse; 'memory' compares peaks. */
  ratio: 'cost' | 'rate' | 'memory';
  /** At most this for a cost or memory, at least this for a rate. */
  target?: number;
  /** How far results may differ. Absent where the two sides do different work. */
  tolerance?: number;
  /** With this, each side's result is compared with a known answer, and not with the other's. */
  errorOf?(result: number[]): number;
}
