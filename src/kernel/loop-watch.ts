import type { Alarms } from './alarms.js';
import type { Batch } from './batch.js';
import type { Instant } from './instant.js';
import type { Link } from './link.js';
import type { Routes } from './routes.js';

/** A loop diverges once its changes have grown so many times in a row, and by this factor in all. */
const GROWTHS = 8;
const GROWTH_FACTOR = 1e6;
/** It swings once it has turned back so many times in a row, each time by no less than two turns before. */
const SWINGS = 200;

/** The numbers that one link has carried within a tick. */
class Course {
  private change = 0;
  private changeBefore = 0;
  private growths = 0;
  private changeBeforeGrowth = 0;
  private swings = 0;

  constructor(
    readonly tick: number,
    public microstep: number,
    private value: number,
  ) {}

  add(value: number): 'diverges' | 'swings' | undefined {
    const change = value - this.value;
    const size = Math.abs(change);
    if (!Number.isFinite(value) && this.growths > 0) return 'diverges';
    if (change === 0) return undefined;
    this.growths = this.change !== 0 && size > Math.abs(this.change) ? this.growths + 1 : 0;
    if (this.growths === 0) this.changeBeforeGrowth = size;
    this.swings = change * this.change < 0 && size >= Math.abs(this.changeBefore) ? this.swings + 1 : 0;
    this.changeBefore = this.change;
    this.change = change;
    this.value = value;
    if (this.growths >= GROWTHS && size > GROWTH_FACTOR * this.changeBeforeGrowth) return 'diverges';
    return this.swings >= SWINGS ? 'swings' : undefined;
  }
}

/** Tells of a loop that will not settle, long before `maxMicrosteps` stops it or its numbers overflow. */
export class LoopWatch {
  /** Most instants end before this microstep, and go unwatched. */
  static readonly FROM = 16;
  private readonly courses = new Map<Link, Course>();
  private hasTold = false;

  constructor(
    private readonly routes: Routes,
    private readonly alarms: Alarms,
  ) {}

  see({ routes, values }: Batch, count: number, { tick, microstep }: Instant): void {
    for (let i = 0; i < count && !this.hasTold; i++) {
      const link = this.routes.linkOf(routes[i]);
      if (!link.isInCycle) continue;
      const value = sumOf(values[i]);
      const course = this.courses.get(link);
      if (course?.tick !== tick) {
        this.courses.set(link, new Course(tick, microstep, value));
      } else if (course.microstep !== microstep) {
        course.microstep = microstep;
        const how = course.add(value);
        this.hasTold = how !== undefined;
        if (how) this.alarms.restlessLoop(link, tick, how);
      }
    }
  }
}

/** One number that moves when any within a value does. */
function sumOf(value: unknown): number {
  if (typeof value === 'number' || typeof value === 'boolean') return Number(value);
  if (typeof value !== 'object' || value instanceof Uint8Array) return 0;
  return Object.values(value!).reduce<number>((sum, item) => sum + sumOf(item), 0);
}
