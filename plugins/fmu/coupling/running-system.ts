import type { Coupling } from '../../../src/protocol/system.js';
import type { Value } from '../../../src/protocol/values.js';
import { Feedthrough } from '../model/feedthrough.js';
import { FmuModel, type Inlet, type Occasion } from '../model/fmu-model.js';
import { StartUp } from '../model/start-up.js';
import type { Formation } from './formation.js';
import { Initialization } from './initialization.js';
import type { Member } from './member.js';
import { warnOfLargeErrors } from './verdict.js';

/**
 * Takes the models of a system through the kernel's calls as one DEV&DESS model (Camus and others, 2016, section 7).
 * The formation's method moves them from one stop to the next. At a stop, each model does its own work, and whatever
 * that changes passes along the links at once. Times are in ticks.
 */
export class RunningSystem {
  /** By member index. */
  readonly models: FmuModel[] = [];
  private readonly members: readonly Member[];
  private readonly initialization: Initialization;
  private readonly startUp: StartUp;
  private now: number;
  private nextTick: number;
  private isInitializing = true;
  private isPlanned = false;
  private isJudged = false;
  /** The members with inputs from outside that their links have yet to pass on. */
  private readonly disturbed = new Set<Member>();
  /** Those inputs came just after a communication point, whose outputs must go out anew. */
  private owesCorrection = false;

  constructor(
    private readonly formation: Formation,
    private readonly coupling: Coupling,
    correctsPoints: (member: number) => boolean,
  ) {
    const { members, motions } = formation;
    const { timeline, context } = members[0].frame;
    this.members = members;
    for (const member of members) {
      member.attend();
      this.models[member.index] = new FmuModel(member.frame, motions.get(member)!, correctsPoints(member.index));
    }
    this.now = this.nextTick = timeline.now;
    this.initialization = new Initialization(formation, (member) => this.models[member.index], this.now);
    const hasInputs = members.some(({ frame }) =>
      frame.context.linkedInputs.some((port) => frame.ports.linked.has(port)),
    );
    this.startUp = new StartUp(hasInputs, context.warn);
    // So that `check` finds a loop with no solution.
    if (!hasInputs) this.initialization.settle();
  }

  next(): number {
    if (!this.isPlanned) this.nextTick = this.plan();
    this.isPlanned = true;
    return this.nextTick;
  }

  takeEvent(): void {
    const tick = this.next();
    for (const model of this.models) model.outputs.clear();
    this.isPlanned = false;
    if (this.isInitializing) return this.initialize();
    if (tick !== this.now) {
      if (this.formation.method.skips?.(tick)) return;
      this.moveTo(tick);
    }
    this.react();
  }

  takeInput(member: Member, port: string, value: Value, tick: number): void {
    const model = this.models[member.index];
    const inlet = model.inlet(port);
    const acts = !model.hasEnded && !model.isLate(tick);
    if (acts && !this.isInitializing && (this.isPlanned || tick !== this.now)) this.moveTo(tick);
    member.attend();
    if (acts && tick === member.frame.timeline.startTick && model.isNewInitialValue(inlet, value))
      this.noteInitialValue();
    model.receive(inlet, value, tick);
    if (!acts || this.isInitializing || !reachesTaps(member, inlet)) return;
    this.disturbed.add(member);
    const isJustAfterPoint = this.members.some(({ frame }) => frame.timeline.lastPointTick === tick);
    this.owesCorrection ||= model.correctsPoints && isJustAfterPoint;
  }

  /** Those that stand at the present tick, and so may have work to do and can be read. */
  private get present(): Member[] {
    return this.members.filter((member) => member.standsAt(this.now));
  }

  private plan(): number {
    const { models, now } = this;
    if (this.isInitializing) return now;
    const { present } = this;
    const isDue = (): boolean => this.owesCorrection || present.some(({ index }) => models[index].isDue);
    if (this.disturbed.size > 0 && !isDue()) this.passOnChanges(present);
    for (const member of present) {
      member.attend();
      const model = models[member.index];
      model.noteArrival();
      if (model.hasNewInputs && this.disturbed.size === 0) model.absorbInputs();
    }
    if (isDue()) return now;
    let [limit, barrier] = [Infinity, Infinity];
    for (const model of models) {
      if (!model.hasEnded) [limit, barrier] = [Math.min(limit, model.limit), Math.min(barrier, model.barrier)];
    }
    if (limit < Infinity) return this.formation.method.lookAhead(limit, barrier);
    if (!this.isJudged) warnOfLargeErrors(this.formation.feeds, this.coupling);
    this.isJudged = true;
    return Infinity;
  }

  private moveTo(tick: number): void {
    const { method, feeds } = this.formation;
    this.isPlanned = false;
    method.advance(tick);
    this.now = tick;
    for (const member of this.present) {
      member.attend();
      const model = this.models[member.index];
      model.arrive(tick);
      // Its inputs have just been corrected, which may have taken an indicator across.
      model.hasNewInputs ||= member.frame.hasSolver && feeds.length > 0;
      for (const input of member.inputs) input.review(tick);
    }
  }

  private react(): void {
    const { models, present } = this;
    const each = (action: (model: FmuModel, member: Member) => void): void => {
      for (const member of present) {
        member.attend();
        action(models[member.index], member);
      }
    };
    const busy = present.filter(({ index }) => models[index].isBusy);
    if (busy.length === 0 && this.disturbed.size === 0) return each((model) => model.sample());

    for (const member of present) member.refreshOutputs();
    const occasions = this.begin(busy);
    const isEvent = occasions.size > 0 || this.disturbed.size > 0;
    if (isEvent) each((model) => model.outputs.beforeEvent());
    for (const [member, occasion] of occasions) {
      // A model with an event of its own at this time sees what the events upstream have changed.
      if (member.inputs.length > 0 && member !== busy[0]) this.settle(present);
      member.attend();
      models[member.index].handle(occasion);
      member.hasEventToHandle = false;
      member.readTaps();
    }
    if (isEvent) this.passOnChanges(present);
    if (isEvent) each((model, member) => model.outputs.afterEvent(occasions.get(member)?.isOwn ?? false));
    each((model, member) => {
      model.finish();
      if (model.hasEnded) retire(member, this.now);
    });
  }

  /** Begins the models' internal events, and passes on the values that their tables have moved to. */
  private begin(busy: readonly Member[]): Map<Member, Occasion> {
    const occasions = new Map<Member, Occasion>();
    for (const member of busy) {
      member.attend();
      const occasion = this.models[member.index].begin();
      if (occasion) occasions.set(member, occasion);
      member.hasEventToHandle = occasion !== undefined;
      member.readTaps();
    }
    if (this.disturbed.size === 0 && busy.some(({ frame }) => frame.table && !frame.hasSolver)) {
      this.passOnChanges(this.present);
    }
    return occasions;
  }

  private settle(present: readonly Member[]): void {
    for (const member of this.disturbed) member.isStale = true;
    this.disturbed.clear();
    this.formation.settler.settle(this.now);
    for (const member of present) member.refreshOutputs();
  }

  /** After something other than the passing of time has changed values. */
  private passOnChanges(present: readonly Member[]): void {
    this.settle(present);
    this.owesCorrection = false;
    for (const member of present) {
      this.models[member.index].hasNewInputs ||= member.inputs.length > 0;
      const breaks = member.histories.map((history, i) => history.jump(this.now, member.taps.values[i]));
      if (breaks.includes(true)) this.formation.method.restart?.(this.now);
    }
  }

  private noteInitialValue(): void {
    // A clock's tick cannot be taken back.
    if (!this.startUp.takesInitialValues || this.members.some(({ frame }) => frame.modes.hasTicked)) return;
    if (!this.isInitializing) for (const member of this.members) this.initialization.reenter(member);
    this.isInitializing = true;
    this.startUp.noteChange();
  }

  private initialize(): void {
    const { members, models, now } = this;
    const task = this.startUp.next();
    if (task === 'wait') return;
    if (task === 'show') {
      this.initialization.settle();
    } else {
      this.initialization.finish();
      this.isInitializing = false;
      this.passOnChanges(this.present);
      this.formation.method.restart?.(now);
    }
    for (const member of members) {
      member.attend();
      if (task === 'show') models[member.index].showInitialOutputs();
      else models[member.index].start();
      if (task !== 'show') for (const input of member.inputs) input.review(now);
    }
  }
}

function reachesTaps({ frame, tapped }: Member, { variable }: Inlet): boolean {
  if (!variable || !frame.inputs.continuous.variables.includes(variable)) return false;
  return tapped.some((tap) => Feedthrough.of(frame.instance.description).between(variable, tap) !== 'none');
}

/** An FMU that has ended keeps its last outputs. */
function retire({ frame, histories, taps }: Member, now: number): void {
  histories.forEach((history, i) => history.freeze(now, taps.values[i]));
  if (now === frame.timeline.stopTick) return;
  frame.context.warn(`the FMU ended its simulation at ${frame.timeline.time}, so its links keep their last values`);
}
