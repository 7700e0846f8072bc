/** Warnings wait here until time gets to their cause, which an input may yet avert. Each kind is told once. */
export class Notices {
  private readonly told = new Set<string>();
  private readonly waiting = new Map<string, { tick: number; message: string }>();

  constructor(private readonly warn: (message: string) => void) {}

  get areWaiting(): boolean {
    return this.waiting.size > 0;
  }

  has(kind: string): boolean {
    return this.told.has(kind) || this.waiting.has(kind);
  }

  add(kind: string, tick: number, message: string): void {
    if (!this.has(kind)) this.waiting.set(kind, { tick, message });
  }

  tellUpTo(tick: number): void {
    if (!this.areWaiting) return;
    for (const [kind, notice] of this.waiting) {
      if (notice.tick > tick) continue;
      this.waiting.delete(kind);
      this.told.add(kind);
      this.warn(notice.message);
    }
  }

  dropAfter(tick: number): void {
    if (!this.areWaiting) return;
    for (const [kind, notice] of this.waiting) if (notice.tick > tick) this.waiting.delete(kind);
  }
}
