import { describe, expect, test } from 'vitest';
import { cli, scratch } from '../support/simgate.js';
import { hasPythonPackage, lacks, python, root } from '../support/tools.js';

const verify = (fault, ...flags) =>
  cli(['verify-plugin', ...flags, '--', python, `${root}test/kits/faulty_line.py`, fault]);

describe.skipIf(lacks(hasPythonPackage('google.protobuf'), "Python's protobuf")).concurrent('verify-plugin', () => {
  test.each([
    ['other-version', 'start', 'protocol version 2'],
    ['negative-lookahead', 'start', 'its lookahead is -1'],
    ['past', 'time order', 'its next time is -1, which is in its past'],
    ['nan', 'time order', 'not a number'],
    ['endless', 'time order', 'its next time is still 1 after'],
    ['unseeded', 'repeatability', 'in a second run with the same seed'],
    ['drifting', 'queries', 'its next time'],
    ['consuming', 'queries', "are [] in place of [ [ 'out', 1 ] ]"],
    ['hasty', 'lookahead', 'an input on "in" at time 0 caused an output at time 1'],
    ['busy-hasty', 'lookahead', 'promises a lookahead of 2'],
    ['wrong-type', 'values', 'which it declares as string'],
    ['integer-as-double', 'values', '7n came back as 7'],
    ['rounding', 'values', '0.3333333333333333 came back as 0.3333333'],
    ['ascii', 'values', "came back as '?, ? and ?'"],
    ['c-string', 'values', 'came back as Uint8Array(0)'],
    ['sorted-fields', 'values', 'came back as { a: 3,'],
    ['busy-overshooting', 'run-ahead', 'it reports 2 events'],
    ['busy-uncounted', 'run-ahead', 'asked for at most 1 event'],
    ['mute-run-ahead', 'run-ahead', 'its outputs at time'],
    ['crashing', 'errors', 'out of luck'],
    ['fragile', 'errors', 'SIGABRT'],
    ['swallowing', 'errors', 'it reported no failure'],
    ['failing-close', 'shutdown', 'disk full'],
    ['bad-status', 'shutdown', 'exited with status 1'],
    ['deaf', 'shutdown', 'kept running after the socket closed'],
  ])('a plugin that is %s fails "%s" and nothing else', async (fault, check, detail) => {
    const { status, stdout, stderr } = await verify(fault, '--stop', '20');
    expect(stdout).toContain(detail);
    expect(stderr).toBe(`error: the plugin failed: ${check}\n`);
    expect(status).toBe(1);
  });

  test('a plugin that hangs is given up', async () => {
    // The limit also holds for starting, which a busy machine may not manage within it.
    let seconds = 1;
    let result;
    do result = await verify('hanging', '--timeout', String((seconds *= 3)));
    while (/FAILED +start/.test(result.stdout) && seconds < 27);
    const { status, stdout } = result;
    expect(stdout).toMatch(new RegExp(`FAILED +errors +it did not answer within (${seconds}|5) s`));
    expect(status).toBe(1);
  });

  test.each([
    ['busy-confluent', /ok +run-ahead/],
    ['doubling', /ok +values +\d+ values came back unchanged/],
    ['slow-to-settle', /ok +time order/],
    ['picky', /ok +lookahead/],
    ['no-run-ahead', /skipped +run-ahead/],
  ])('a correct plugin that is %s passes', async (variant, line) => {
    const { status, stdout, stderr } = await verify(variant, '--stop', '20');
    expect(stdout).toMatch(line);
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  });

  test('an input that refuses made-up values is reported as unchecked, until --send gives it one', async () => {
    const guessed = await verify('needs-order');
    expect(guessed.stderr).toContain(`"in" refused every value tried, so it is unchecked. Use --send 'in=VALUE'`);
    expect(guessed.status).toBe(0);
    expect((await verify('needs-order', '--send', 'in={quantity: 2}')).stdout).toMatch(/ok +lookahead/);
    expect((await verify('needs-order', '--send', 'in=2')).stdout).toMatch(/FAILED +errors .*TypeError/);
  });
});

test('a program that is no plugin fails at the start, and one that is absent is bad input', async () => {
  const silent = await cli(['verify-plugin', '--', 'sh', '-c', 'echo hello']);
  expect(silent.stdout).toMatch(/FAILED +start +its process exited with status 0 before it connected[^]*hello/);
  expect(silent.status).toBe(1);
  const absent = await cli(['verify-plugin', '--', 'no-such-program']);
  expect(absent.stderr).toContain('cannot start "no-such-program"');
  expect(absent.status).toBe(2);
});

test('a model that needs parameters gets them from --set', async () => {
  const cwd = scratch({
    'clock.ts': `import { InputError } from 'simgate';
      export default class {
        init({ parameters }) {
          if (!parameters.period) throw new InputError('it needs a period');
          this.due = this.period = parameters.period;
          return { inputs: [], outputs: ['tick'] };
        }
        getNextInternalEventTime() { return this.due; }
        processInternalEvent() { this.due += this.period; }
        getOutputEvent() { return true; }
        processExternalEvent() {}
      }`,
  });
  const refused = await cli(['verify-plugin', '--', 'clock.ts'], { cwd });
  expect(refused.stderr).toMatch(/it needs a period\n.*--set NAME=VALUE/);
  expect(refused.status).toBe(2);
  const { status, stdout } = await cli(['verify-plugin', '--set', 'period=10', '--', 'clock.ts'], { cwd });
  expect(stdout).toMatch(/ok +time order +10 internal events/);
  expect(status).toBe(0);
});
