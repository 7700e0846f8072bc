/** When each state is next due: a binary heap in which a state's time can change. Ties go to the lower index. */
export class Agenda {
  private readonly times: Float64Array;
  private readonly heap: Int32Array;
  private readonly places: Int32Array;

  constructor(size: number) {
    this.times = new Float64Array(size);
    this.heap = Int32Array.from(this.times, (_, i) => i);
    this.places = this.heap.slice();
  }

  get first(): number {
    return this.heap[0];
  }

  get firstTime(): number {
    return this.times[this.heap[0]];
  }

  set(state: number, time: number): void {
    const { heap } = this;
    this.times[state] = time;
    let place = this.places[state];
    while (place > 0 && this.precedes(state, heap[(place - 1) >> 1])) place = this.pull((place - 1) >> 1, place);
    for (let child = 2 * place + 1; child < heap.length; child = 2 * place + 1) {
      if (child + 1 < heap.length && this.precedes(heap[child + 1], heap[child])) child++;
      if (!this.precedes(heap[child], state)) break;
      place = this.pull(child, place);
    }
    heap[place] = state;
    this.places[state] = place;
  }

  /** Moves an entry into the free place, and gives the place that it left. */
  private pull(from: number, free: number): number {
    this.heap[free] = this.heap[from];
    this.places[this.heap[free]] = free;
    return from;
  }

  private precedes(a: number, b: number): boolean {
    return this.times[a] < this.times[b] || (this.times[a] === this.times[b] && a < b);
  }
}
