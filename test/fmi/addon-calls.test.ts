import { existsSync, mkdtempSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { StepFlag } from '../../src/fmi/instance/instance.js';
import { decayFmu, fixture, instantiate, probeFmu, startProbe, testHost, vectorFmu } from './fixtures.js';
import { scratch } from '../support/simgate.js';

/** Its temporary folders have a space and an accent in their path. */
const awkwardHost = () => {
  const folder = scratch();
  return testHost({ temporaryFolder: () => mkdtempSync(`${folder}/été 1%`) });
};

describe('FMI 2', () => {
  test('a step writes inputs only if they changed, and reads outputs', async () => {
    const { instance, v, begin } = await instantiate(probeFmu());
    begin({ gain: 3, x0: 1 });
    const [inputs, outputs] = [instance.numbers([v.u]), instance.numbers([v.y, v.u])];
    const stepper = instance.stepper(inputs, outputs);
    inputs.values[0] = 2;
    expect(stepper.step(0, 0.5, true, false)).toBe(0);
    inputs.values[0] = 100;
    stepper.step(0.5, 0.5, false, false);
    expect([...outputs.values]).toEqual([7, 2]);
  });

  test('start values are set after the experiment, in the order of the description, and inputs in initialization mode', async () => {
    const { instance, v, begin } = await instantiate(probeFmu());
    begin({ u: 1, x0: 2, gain: 3 }, { start: 0, stop: Infinity });
    expect(instance.get(v.trace)).toBe('setup gain x0 enter u exit');
  });

  test('a parameter can be set through its alias, and a value out of range gives a warning', async () => {
    const { instance, v, begin, messages } = await instantiate(probeFmu());
    begin({ 'block.k': 4 });
    expect(instance.get(v.gain)).toBe(4);
    instance.reset();
    begin({ gain: -1 });
    expect(messages).toEqual(['warning: "gain" is set below its minimum of 0']);
  });

  test.each([
    [{ y: 1 }, 'y', '"y" cannot be set: the FMU calculates it'],
    [{ gain: 'much' }, 'gain', `"gain" takes a number, not 'much'`],
    [{ gain: 1, 'block.k': 2 }, 'block.k', '"block.k" and "gain" are two names of one variable'],
  ])('the start values %j are refused', async (values, name, message) => {
    const { begin } = await instantiate(probeFmu());
    expect(() => begin(values)).toThrow(
      expect.objectContaining({ name: 'InputError', message, key: ['parameters', name] }),
    );
  });

  test('saved states can be restored in any order, and filled again', async () => {
    const { instance, v, step } = await startProbe(probeFmu({ step: '++*probe' }));
    const [first, second] = [instance.savedState(), instance.savedState()];
    first.save();
    step();
    second.save();
    first.restore();
    expect(instance.get(v.probe)).toBe(0);
    second.restore();
    expect(step()).toBe(2);
    first.save();
    step();
    first.restore();
    expect(instance.get(v.probe)).toBe(2);
    expect(instance.savedState().restore).toThrow('no state was saved');
  });

  test('state functions are needed only for rollback', async () => {
    const { instance, step } = await startProbe(
      probeFmu({ prelude: '#define NO_STATE_FUNCTIONS', step: '*probe = 5' }),
    );
    expect([instance.canSaveState, step()]).toEqual([false, 5]);
    expect(instance.savedState().save).toThrow("the FMU's library does not export fmi2GetFMUstate");
  });

  test('an FMU that cannot reset is loaded anew, and its steppers stay valid', async () => {
    const { instance, begin, step } = await startProbe(
      probeFmu({ prelude: '#define NO_RESET\nint steps;', step: '*probe = ++steps' }),
    );
    step();
    instance.reset();
    begin();
    expect(step()).toBe(1);
  });

  test.each([
    [0, StepFlag.Discard, 0],
    [1, StepFlag.Discard | StepFlag.Terminate, 9],
  ])('Discard with terminated = %i gives the time reached', async (terminated, flags, output) => {
    const quirk = { step: `*probe = 9; m->state.time = 0.25; m->terminated = ${terminated}; return fmi2Discard` };
    const { instance, v } = await startProbe(probeFmu(quirk));
    const outputs = instance.numbers([v.probe]);
    const stepper = instance.stepper(instance.numbers([]), outputs);
    expect([stepper.step(0, 1, false, false), stepper.reachedTime, outputs.values[0]]).toEqual([flags, 0.25, output]);
  });

  test('input and output derivatives pass', async () => {
    const { instance, v } = await startProbe(probeFmu());
    instance.set(v.u, 6);
    instance.setInputDerivative(v.u, 2, 1.5);
    expect([instance.get(v.probe), instance.getOutputDerivative(v.y, 1)]).toEqual([3, 6]);
  });

  test('a string outlives the call that set it, and a null string is empty', async () => {
    const { instance, v } = await startProbe(probeFmu());
    expect(instance.get(v.text)).toBe('');
    instance.set(v.text, 'größer '.repeat(20));
    expect(instance.get(v.text)).toBe('größer '.repeat(20));
  });

  test('resources are an encoded URI', async () => {
    const { instance, v } = await startProbe(probeFmu({ entries: { 'resources/a.txt': '' } }), { host: awkwardHost() });
    expect(instance.get(v.resources)).toMatch(/^file:\/\/\/.*\/%C3%A9t%C3%A9%201%25\w+\/resources$/);
    expect(existsSync(`${fileURLToPath(instance.get(v.resources))}/a.txt`)).toBe(true);
  });

  test('closing terminates once, and later calls are refused', async () => {
    const { instance, messages, step } = await startProbe(probeFmu());
    instance.close();
    instance.close();
    expect(messages).toEqual(['info: terminated']);
    expect(step).toThrow('after it was closed');
  });
});

describe('messages', () => {
  const messagesOf = async (step, prelude) => {
    const started = await startProbe(probeFmu({ step, prelude }));
    started.step();
    return started.messages;
  };

  test('are formatted in C, at any length', async () => {
    expect(await messagesOf('LOG(m, fmi2Warning, "%s: #r1# is %.1f%% %5000d", "pump", 2.5, 1)')).toEqual([
      `warning: pump: y is 2.5% ${'1'.padStart(5000)}`,
    ]);
  });

  test('with a stray percent sign are left as they are', async () => {
    expect(await messagesOf('LOG(m, fmi2OK, "50% slower"); LOG(m, fmi2OK, "%n"); LOG(m, fmi2OK, "9%")')).toEqual([
      'info: 50% slower',
      'info: %n',
      'info: 9%',
    ]);
  });

  test('reach their model whatever the environment pointer', async () => {
    const step = 'm->callbacks->logger((void *)8, NULL, fmi2OK, NULL, "lost"); LOG(m, fmi2OK, NULL)';
    expect(await messagesOf(step)).toEqual(['info: lost']);
  });

  test("reach their model from the FMU's own thread", async () => {
    const prelude =
      '#include <pthread.h>\nstatic void *work(void *m) { LOG((Model *)m, fmi2OK, "from afar"); return m; }';
    const step = 'pthread_t thread; pthread_create(&thread, NULL, work, m); pthread_join(thread, NULL)';
    expect(await messagesOf(step, prelude)).toEqual(['info: from afar']);
  });

  test('explain a failure, after which the FMU is not terminated', async () => {
    const quirk = { step: 'LOG(m, fmi2OK, "fine so far"); LOG(m, fmi2Error, "the tank burst"); return fmi2Error' };
    const { instance, step, messages } = await startProbe(probeFmu(quirk));
    expect(step).toThrow(
      expect.objectContaining({ name: 'RunError', message: 'fmi2DoStep returned Error: the tank burst' }),
    );
    instance.close();
    expect(messages).toEqual(['info: fine so far']);
  });

  test('explain a refusal to be instantiated', async () => {
    const xml = fixture('probe2.xml').replace('guid="probe"', 'guid="other"');
    await expect(instantiate(probeFmu({ xml }))).rejects.toThrow('refused to be instantiated: wrong GUID other');
  });

  test('after Fatal, the FMU is not called again', async () => {
    const { step } = await startProbe(probeFmu({ step: 'return fmi2Fatal' }));
    expect(step).toThrow('fmi2DoStep returned Fatal');
    expect(step).toThrow('after a fatal error');
  });
});

describe('FMI 1', () => {
  test('co-simulation steps, with negated aliases and one-byte booleans', async () => {
    const { instance, v, begin, messages } = await instantiate(decayFmu('cs'));
    begin({ k: 2, minusX: -3 });
    const [inputs, outputs] = [instance.numbers([v.a, v.b]), instance.numbers([v.x, v.notB, v.minusX, v.count, v.a])];
    inputs.values.set([0, 1]);
    instance.stepper(inputs, outputs).step(0, 1, true, false);
    const x = expect.closeTo(3 * Math.exp(-2), 14);
    expect([...outputs.values]).toEqual([x, 0, -outputs.values[0], 1, 0]);
    expect([instance.get(v.notB), instance.get(v.minusX)]).toEqual([false, -outputs.values[0]]);
    expect(existsSync(`${fileURLToPath(instance.get(v.location))}/modelDescription.xml`)).toBe(true);
    expect(messages).toEqual(['info: x starts at 1 in run #1']);
  });

  test('model exchange evaluates, discards, and reports events', async () => {
    const { instance, v, begin } = await instantiate(decayFmu('me'), { kind: 'me' });
    begin({ k: 2 }, { start: 3.5 });
    expect(instance.updateDiscreteStates()).toMatchObject({ needsAnotherUpdate: false, nextEventTime: 4 });
    instance.enterContinuousTimeMode();
    const evaluate = instance.evaluator({ states: true, derivatives: true, indicators: true });
    instance.states[0] = -200;
    expect(evaluate(4)).toBe(false);
    instance.states[0] = 200;
    expect([evaluate(4), ...instance.derivatives, ...instance.indicators]).toEqual([true, -400, 199.5]);
    expect(instance.completedIntegratorStep(false)).toEqual({ enterEventMode: true, terminate: false });
    instance.enterEventMode();
    expect([instance.updateDiscreteStates().nextEventTime, instance.get(v.count)]).toEqual([5, 4]);
    expect([...instance.readNominals()]).toEqual([1]);

    instance.reset();
    begin();
    instance.readStates();
    expect([evaluate(0), ...instance.derivatives]).toEqual([true, -1]);
  });
});

describe('FMI 3', () => {
  const EXTREMES = {
    Float32: 0.5,
    Float64: -1e300,
    Int8: -128,
    UInt8: 255,
    Int16: -32768,
    UInt16: 65535,
    Int32: -(2 ** 31),
    UInt32: 2 ** 32 - 1,
    Boolean: true,
    Enumeration: 7,
  };

  test('values of every type come back as they went in', async () => {
    const { instance, v, begin, messages } = await instantiate(vectorFmu());
    const values = {
      ...EXTREMES,
      Int64: -(2n ** 63n),
      UInt64: 2n ** 64n - 1n,
      Binary: Uint8Array.of(0, 255, 0),
      String: ['π', ''],
    };
    begin(values);
    expect(Object.fromEntries(Object.keys(values).map((name) => [name, instance.get(v[name])]))).toEqual(values);
    expect(messages).toEqual(['warning: 100%s is no format']);
  });

  test('a block holds all numeric types and arrays together', async () => {
    const { instance, v, begin } = await instantiate(vectorFmu());
    begin();
    const variables = [v.rate, ...Object.keys(EXTREMES).map((name) => v[name])];
    const [written, read] = [instance.numbers(variables), instance.numbers(variables)];
    written.values.set([8, 9, ...Object.values(EXTREMES).map(Number)]);
    written.write();
    read.read();
    expect(read.values).toEqual(written.values);
    expect([read.offsets.slice(0, 3), instance.get(v.rate), instance.get(v.Int8)]).toEqual([[0, 2, 3], [8, 9], -128]);
  });

  test('structural parameters size arrays and the state vector', async () => {
    const { instance, v, begin } = await instantiate(vectorFmu(), { kind: 'me' });
    begin({ rate: [1, 2, 3], x: 4, n: 3 });
    instance.readStates();
    instance.evaluator({ derivatives: true, indicators: true })(0);
    expect([...instance.states, ...instance.derivatives, ...instance.indicators]).toEqual([4, 4, 4, 1, 2, 3, -6]);
    const jacobian = instance.directionalDerivative([v['der(x)']], [v.rate]);
    jacobian.seed.set([0, 5, 0]);
    jacobian.evaluate();
    expect([...jacobian.result]).toEqual([0, 5, 0]);
    expect([instance.shapeOf(v.position), instance.get(v.position)]).toEqual([[3], [4, 4, 4]]);
  });

  test('a step returns early at an event, where clocks can be read and set', async () => {
    const { instance, v, begin } = await instantiate(vectorFmu(), { eventMode: true, earlyReturn: true });
    begin();
    expect(instance.updateDiscreteStates().nextEventTime).toBe(0.75);
    instance.enterStepMode();
    const outputs = instance.numbers([v.x]);
    const stepper = instance.stepper(instance.numbers([]), outputs);
    expect(stepper.step(0, 1, false, false)).toBe(StepFlag.EarlyReturn | StepFlag.Event);
    expect([stepper.reachedTime, ...outputs.values]).toEqual([0.75, 0.75, 1.5]);
    instance.enterEventMode();
    instance.set(v.pulse, true);
    instance.setInterval(v.pulse, 2);
    expect([instance.get(v.alarm), instance.get(v.pulses), instance.getShift(v.pulse)]).toEqual([true, 1, 0.125]);
    expect(instance.getInterval(v.pulse)).toEqual({ qualifier: 'changed', interval: 2 });
    expect(instance.updateDiscreteStates().nextEventTime).toBe(Infinity);
    expect(stepper.step(0.75, 100, false, false)).toBe(StepFlag.Terminate);
  });

  test('resources are a native path that ends in a separator', async () => {
    const { instance, v } = await instantiate(vectorFmu(), { host: awkwardHost() });
    expect(instance.get(v.resources)).toMatch(/^\/.*\/été 1%\w+\/resources\/$/);
  });
});
