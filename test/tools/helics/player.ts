/** What `play` in federates.py does, as a model. It also wakes at the times of `idle`, and does nothing then. */
export default class Player {
  state = 1;
  answerAt = Infinity;
  init({ parameters: { times, answers = false, idle = [] } }) {
    Object.assign(this, { times: [...times], answers, idle: [...idle] });
    return { inputs: ['in'], outputs: ['out'] };
  }
  getNextInternalEventTime() {
    return Math.min(this.times[0] ?? Infinity, this.idle[0] ?? Infinity, this.answerAt);
  }
  processInternalEvent(time) {
    this.sends = this.times[0] === time || this.answerAt === time;
    if (this.times[0] === time) this.times.shift();
    if (this.idle[0] === time) this.idle.shift();
    this.answerAt = Infinity;
    if (this.sends) this.state++;
  }
  getOutputEvent() {
    return this.sends ? this.state : undefined;
  }
  processExternalEvent(value, time) {
    this.state = (this.state * 3 + Number(value.value ?? value)) % 1009;
    if (this.answers) this.answerAt = time;
  }
}
