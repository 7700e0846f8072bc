import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { check } from 'simgate';
import { beforeAll, describe, expect, test } from 'vitest';
import { nativeProgram } from '../../src/platform/addon.js';
import { block, fixed, PLAIN, quarterCar, SAVING, scenarioOf, worst } from '../coupling/cases.js';
import { instantiate } from '../fmi/fixtures.js';
import { driven, integrator, times, withoutSavedState } from '../fmu-wrapper/models.js';
import { inlineFmu } from '../support/fmus.js';
import { patiently, processesUsing } from '../support/processes.js';
import { cli, scratch, simulate } from '../support/simgate.js';

const rollback = 'snapshot';
const quiet = { onWarning() {} };
const messagesOf = ({ summary }) => summary.warnings.map(({ message }) => message);

/** x = t, and `sum` gathers what `habit` reads. It claims saved state, which lacks `sum`. */
const creature = () =>
  inlineFmu(
    'creature',
    {
      variables: {
        habit: { causality: 'parameter', type: 'string', start: 'none' },
        path: { causality: 'parameter', type: 'string', start: 'none' },
        x: { causality: 'output', state: true, start: 0 },
        sum: { causality: 'output' },
      },
    },
    `#include <fcntl.h>
    #include <pthread.h>
    #include <stdio.h>
    #include <stdlib.h>
    #include <string.h>
    #include <sys/mman.h>
    #include <sys/socket.h>
    #include <unistd.h>
    #define HAS(name) !strcmp(m->habit, name)
    static double sum;
    static int steps, file;
    static void *idle(void *forever) { while (forever) pause(); return NULL; }
    bool accept_step(Model *m, double size) {
      pthread_t thread;
      char digit;
      const bool isFirst = steps++ == 0;
      if (HAS("thread") && isFirst) pthread_create(&thread, NULL, idle, m);
      if (HAS("brief thread") && !pthread_create(&thread, NULL, idle, NULL)) pthread_join(thread, NULL);
      if (HAS("child") && isFirst && !fork()) execlp("sleep", "sleep", "1000", NULL);
      if (HAS("daemon") && isFirst && system("setsid sleep 1000 &")) return false;
      if (HAS("command") && system("true")) return false;
      if (HAS("log") && isFirst) open(m->path, O_WRONLY);
      if (HAS("append")) fclose(fopen(m->path, "a"));
      if (HAS("socket") && isFirst) socket(AF_UNIX, SOCK_STREAM, 0);
      if (HAS("mapping") && isFirst) mmap(NULL, 1, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
      if (HAS("read") && isFirst) file = open(m->path, O_RDONLY);
      if (HAS("read") && read(file, &digit, 1) == 1) sum = 10 * sum + digit - '0';
      if (HAS("print")) printf("step %d\\n", steps);
      if (HAS("none")) sum += size;
      if (m->time < 0.7) return true;
      if (HAS("crash")) *(volatile int *)0 = 0;
      if (HAS("exit")) exit(3);
      if (HAS("hang") && creat("hanging", 0600)) idle(m);
      return true;
    }
    void compute(Model *m) { m->der_x = 1; m->sum = sum; }`,
  );

const withHabit = (habit, entry = {}, path = join(scratch({ 'my data.txt': '123456789' }), 'my data.txt')) => ({
  stop: 1,
  models: {
    m: {
      plugin: 'fmu',
      file: creature(),
      step: 0.25,
      rollback,
      parameters: { habit, path },
      events: [{ when: 'x * x >= 0.3', emit: { hit: 'x' } }],
      ...entry,
    },
  },
  record: ['m.hit', 'm.x', 'm.sum'],
});

beforeAll(() => nativeProgram('simgate-holder', 'linux'));

describe('an FMU with no saved state', () => {
  const watching = (when) => ({
    file: withoutSavedState(),
    rollback,
    parameters: { rate: 1 },
    events: [{ when, emit: { hit: 'x' } }],
  });

  test.each([{}, { isolate: true }])('has its state events located to the tick (%j)', async (placement) => {
    const result = await simulate(driven({ ...watching('cube >= 0.2'), ...placement }, [], ['hit']));
    expect(times(result.of('m.hit'))).toEqual([Math.ceil(Math.cbrt(0.2) * 1e9) / 1e9]);
    expect(messagesOf(result)).toEqual([]);
  });

  test('goes back for an input that comes first', async () => {
    const { of } = await simulate(driven({ ...watching('x >= 0.4000000005'), step: 1 }, [[0.2, 'u', 1]], ['hit']));
    expect(times(of('m.hit'))).toEqual([0.300000001]);
  });

  test('restarts at an event', async () => {
    const events = [{ when: 'x >= 0.2999999995', emit: { hit: 'x' }, restart: { x: 0 } }];
    const { of } = await simulate(driven({ ...watching(''), events }, [], ['hit']));
    expect(times(of('m.hit'))).toEqual([0.3, 0.6, 0.9]);
  });

  test('with a fixed step can be in an algebraic loop', async () => {
    const loop = (entry) =>
      scenarioOf(
        { e: { file: block('t - u', fixed(0.1)), ...entry }, f: block('2 * u', SAVING) },
        ['e.y > f.u', 'f.y > e.u'],
        { step: 0.1 },
        { stop: 1, record: ['e.y'] },
      );
    await expect(check(loop({}))).rejects.toMatchObject({ hint: expect.stringContaining('rollback: snapshot') });
    const { of } = await simulate(loop({ rollback }));
    expect(worst(of('e.y'), (e, t) => e - t / 3)).toBeLessThan(1e-6);
  });

  test('repeats steps under a tolerance just as one with saved state does, also as an isolated member', async () => {
    const run = async (capabilities, common) => {
      const scenario = quarterCar.scenario(capabilities, { step: 0.1, ...common });
      const { events } = await simulate({ ...scenario, stop: 1, coupling: { tolerance: 1e-3 } }, quiet);
      return events.filter(({ port }) => port !== 'steps');
    };
    const expected = await run(SAVING, {});
    expect(await run(PLAIN, {})).not.toEqual(expected);
    expect(await run(PLAIN, { rollback })).toEqual(expected);
    expect(await run(PLAIN, { rollback, isolate: true })).toEqual(expected);
  });
});

test('snapshots replace saved state that is incomplete', async () => {
  const lastSum = async (entry) => (await simulate(withHabit('none', entry), quiet)).of('m.sum').at(-1)[1];
  expect(await lastSum({ rollback: undefined })).toBeGreaterThan(1.1);
  expect(await lastSum({})).toBeCloseTo(1, 12);
});

test('inspect tests snapshots on request', async () => {
  const verdictOf = async (...flags) => (await cli(['inspect', creature(), '--timeout', '100', ...flags])).stdout;
  expect(await verdictOf('--test-state')).toMatch(/incomplete\..*rollback: snapshot/);
  expect(await verdictOf('--rollback', 'snapshot')).toContain(' complete.');
});

test('several snapshots are restored in any order, any number of times', async () => {
  const { instance, v, begin } = await instantiate(withoutSavedState(), { snapshots: true });
  begin({ rate: 1 });
  const stepper = instance.stepper(instance.numbers([]), instance.numbers([]));
  const states = [0, 1, 2].map((time) => {
    const state = instance.savedState();
    state.save();
    stepper.step(time, 1, false, true);
    return state;
  });
  for (const time of [1, 0, 2, 2, 0, 1]) {
    states[time].restore();
    stepper.step(time, 0.5, false, true);
    expect([instance.get(v.x), instance.get(v.steps)]).toEqual([expect.closeTo(time + 0.5, 12), time + 1]);
  }
});

test('the key is told to have no effect where nothing rolls back', async () => {
  for (const kind of ['cs', 'me']) {
    const result = await simulate(driven({ file: integrator(), rollback, interface: kind }, [], ['x']), quiet);
    expect(messagesOf(result)).toEqual([expect.stringMatching(/^rollback has no effect/)]);
  }
});

describe('what a snapshot cannot cover', () => {
  test.each([
    ['thread', /keeps a thread running/],
    ['child', /keeps the program "\w[\w-]*" running/],
    ['daemon', /keeps the program "(sh|setsid|sleep)" running/],
  ])('is refused: a %s', async (habit, message) => {
    const folder = scratch({ 's.json': JSON.stringify(withHabit(habit)) });
    const { status, stderr } = await cli(['run', 's.json'], { cwd: folder, env: { TMPDIR: folder } });
    expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
    await expect.poll(() => processesUsing(folder), patiently).toEqual([]);
  });

  test.each([
    ['log', 'keeps my data.txt open for writing'],
    ['append', 'writes my data.txt as it steps'],
    ['command', 'runs another program as it steps'],
    ['socket', 'keeps a socket open'],
    ['mapping', 'has memory that is shared'],
  ])('is told once: a %s', async (habit, message) => {
    expect(messagesOf(await simulate(withHabit(habit), quiet))).toEqual([expect.stringContaining(message)]);
  });

  test('is not a thread that has ended, or the position in a file that is read', async () => {
    expect(messagesOf(await simulate(withHabit('brief thread')))).toEqual([]);
    const result = await simulate(withHabit('read'));
    // Four whole steps, one of them cut in two by the event.
    expect([result.of('m.sum').at(-1)[1], messagesOf(result)]).toEqual([12345, []]);
  });
});

describe('no process is left', () => {
  const start = (habit, ...flags) => {
    const folder = scratch({ 's.json': JSON.stringify(withHabit(habit)) });
    const run = cli(['run', 's.json', '--out', 'out', ...flags], { cwd: folder, env: { TMPDIR: folder } });
    const expectNoneLeft = () => expect.poll(() => processesUsing(folder), patiently).toEqual([]);
    return { folder, run, expectNoneLeft };
  };

  test('after a whole run, in which a print comes once', async () => {
    const { run, expectNoneLeft } = start('print');
    const { status, stdout, stderr } = await run;
    expect([status, (stdout + stderr).match(/step [12]$/gm)]).toEqual([0, ['step 1', 'step 2']]);
    await expectNoneLeft();
  });

  test.each([
    ['crash', 'the FMU crashed (SIGSEGV)'],
    ['exit', 'exited with status 3'],
  ])('after a %s, which keeps the rows so far', async (habit, message) => {
    const { folder, run, expectNoneLeft } = start(habit);
    expect(await run).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
    expect(readFileSync(join(folder, 'out/events.csv'), 'utf8')).toMatch(/^0\.5,/m);
    await expectNoneLeft();
  });

  test.each([[[]], [['--isolate']]])('when the FMU hangs and simgate is killed (%j)', async (flags) => {
    const { folder, run, expectNoneLeft } = start('hang', ...flags);
    const nameOf = (pid) => readFileSync(`/proc/${pid}/comm`, 'utf8').trim();
    await expect.poll(() => existsSync(join(folder, 'hanging')), patiently).toBe(true);
    await expect.poll(() => processesUsing(folder).map(nameOf), patiently).toContain('simgate-state');
    run.child.kill('SIGKILL');
    await run;
    await expectNoneLeft();
  });
});
