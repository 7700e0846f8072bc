import type { Value } from '../protocol/values.js';

export interface RecordedEvent {
  /** In seconds. */
  time: number;
  microstep: number;
  model: string;
  port: string;
  value: Value;
}
