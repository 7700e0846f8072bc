/**
 * A value over one step, as a cubic in the share s of the step that has passed:
 *
 *     start + (end - start) s - s (1 - s) (earlyBend (1 - s) + lateBend s)
 *
 * It stays between its ends as long as neither bend exceeds their difference.
 */
export interface Segment {
  start: number;
  end: number;
  earlyBend: number;
  lateBend: number;
  /** By how much its mean may be wrong, for want of samples in between. */
  doubt: number;
  /** The samples around it lie on a smooth curve, which may pass its ends. */
  isSmooth: boolean;
}

export const line = (start: number, end: number, doubt = 0): Segment => ({
  start,
  end,
  earlyBend: 0,
  lateBend: 0,
  doubt,
  isSmooth: false,
});

export const bendOf = ({ earlyBend, lateBend }: Segment): number => (earlyBend + lateBend) / 2;

export const meanOf = (segment: Segment): number => (segment.start + segment.end) / 2 - bendOf(segment) / 6;

export function valueOf({ start, end, earlyBend, lateBend }: Segment, s: number): number {
  return s === 1 ? end : start + (end - start) * s - s * (1 - s) * (earlyBend * (1 - s) + lateBend * s);
}

/** The part between two shares of the step. */
export function partOf(segment: Segment, from: number, to: number): Segment {
  if (from === 0 && to === 1) return segment;
  const { earlyBend, lateBend, doubt, isSmooth } = segment;
  const width = to - from;
  // A bend is the second divided difference over the ends and one of them again, which is linear in their sum.
  const bendAt = (s: number): number => width * width * (earlyBend + (lateBend - earlyBend) * (from + to + s - 1));
  const [start, end] = [valueOf(segment, from), valueOf(segment, to)];
  return { start, end, earlyBend: bendAt(from), lateBend: bendAt(to), doubt, isSmooth };
}

/** `sum + scale * segment + offset` */
export function addScaled(sum: Segment | undefined, segment: Segment, scale: number, offset: number): Segment {
  return {
    start: (sum?.start ?? 0) + scale * segment.start + offset,
    end: (sum?.end ?? 0) + scale * segment.end + offset,
    earlyBend: (sum?.earlyBend ?? 0) + scale * segment.earlyBend,
    lateBend: (sum?.lateBend ?? 0) + scale * segment.lateBend,
    doubt: (sum?.doubt ?? 0) + Math.abs(scale) * segment.doubt,
    isSmooth: segment.isSmooth && (sum?.isSmooth ?? true),
  };
}

export const clamp = (value: number, min: number, max: number): number => Math.min(Math.max(value, min), max);

/** The same, but that it never leaves a range. */
export function confine(segment: Segment, min: number, max: number): Segment {
  if (min === -Infinity && max === Infinity) return segment;
  const [start, end] = [clamp(segment.start, min, max), clamp(segment.end, min, max)];
  const room = Math.min(start - min, end - min, max - start, max - end);
  const most = Math.abs(end - start) + 4 * room;
  const [earlyBend, lateBend] = [clamp(segment.earlyBend, -most, most), clamp(segment.lateBend, -most, most)];
  const isSmooth = segment.isSmooth && room > Math.abs(earlyBend) + Math.abs(lateBend);
  return { start, end, earlyBend, lateBend, doubt: segment.doubt, isSmooth };
}

/** The nearest segment of at most this degree. It has the same mean, unless that would overshoot. */
export function reduce(segment: Segment, degree: number): Segment {
  if (degree >= 3) return segment;
  const bend = bendOf(segment);
  if (degree === 2) return { ...segment, earlyBend: bend, lateBend: bend };
  if (degree === 0) return line(meanOf(segment), meanOf(segment));
  const shift = segment.isSmooth ? -bend / 6 : 0;
  return line(segment.start + shift, segment.end + shift);
}

/** As a polynomial in the time since the start of a step this long. */
export function coefficientsOf({ start, end, earlyBend, lateBend }: Segment, length: number): number[] {
  const square = length * length;
  return [
    start,
    (end - start - earlyBend) / length,
    (2 * earlyBend - lateBend) / square,
    (lateBend - earlyBend) / (square * length),
  ];
}
