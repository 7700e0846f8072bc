import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { findNetLogo } from '../../plugins/netlogo/installation.js';
import { cli, scratch, simulate } from '../support/simgate.js';

/** Runs a scenario whose model has these further lines, beside these files. The model's entry begins in line 3. */
async function failure(lines, files = {}) {
  const scenario = ['stop: 1', 'models:', '  herd:', '    plugin: netlogo', ...lines.map((line) => `    ${line}`)];
  const cwd = scratch({ 'scenario.yaml': scenario.join('\n'), 'herd.nlogo': '', ...files });
  return cli(['run', 'scenario.yaml'], { cwd, env: { NETLOGO_HOME: '' } });
}

describe('finding NetLogo', () => {
  test.each([
    ['Linux', 'lib/app/netlogo-6.4.0.jar', '6.4.0'],
    ['macOS and Windows', 'app/netlogo-7.0.0-beta2.jar', '7.0.0-beta2'],
    ['a folder of jars', 'netlogoheadless-7.0.4.jar', '7.0.4'],
  ])('knows the layout of %s', (_, jar, version) => {
    const neighbours = ['netlogo-6.4.0-tests.jar', 'netlogo-mac-app.jar', 'asm-9.4.jar'];
    const home = scratch(
      Object.fromEntries([jar, ...neighbours.map((name) => join(jar, '..', name))].map((name) => [name, ''])),
    );
    expect(findNetLogo(home)).toMatchObject({ version, jar: join(home, jar), extensions: join(home, 'extensions') });
  });

  test.each([
    ['lib/app', 'extensions', 'lib/app'],
    ['app', 'extensions', 'app'],
    ['app', 'app/extensions', '.'],
    ['app', 'app/extensions', 'app'],
  ])('with jars in %s, finds %s from %s', (jars, extensions, home) => {
    const root = scratch({ [`${jars}/netlogo-6.2.2.jar`]: '', [`${extensions}/.bundled/table/table.jar`]: '' });
    expect(findNetLogo(join(root, home)).extensions).toBe(join(root, extensions));
  });

  test('says what to install and which settings point to it', async () => {
    const { status, stderr } = await failure(['file: herd.nlogo']);
    expect(status).toBe(2);
    expect(stderr).toMatch(
      /scenario\.yaml:4.*NetLogo was not found.*Install NetLogo 6\.2 or later.*NETLOGO_HOME.*`home`/s,
    );
  });

  test('says that a JDK is needed', async () => {
    const directory = scratch({ 'app/netlogo-7.0.4.jar': '', 'herd.nlogo': '' });
    vi.stubEnv('SIMGATE_CACHE', join(directory, 'cache'));
    vi.stubEnv('JAVA_HOME', join(directory, 'no-jdk'));
    onTestFinished(() => void vi.unstubAllEnvs());
    const models = { herd: { plugin: 'netlogo', file: 'herd.nlogo', home: '.' } };
    await expect(simulate({ stop: 1, models }, { directory })).rejects.toThrow(/needs a JDK, version 17.*JAVA_HOME/s);
  });
});

test.each([
  [['file: herd.nlogo', 'home: .'], /:6.*NetLogo was not found in/],
  [['file: herd.nlogo', 'home: old'], /:6.*NetLogo 6\.1\.1 .* is too old/],
  [['file: flock.nlogo', 'home: six'], /:5.*flock\.nlogo/],
  [['file: scenario.yaml', 'home: six'], /:5.*not named like a NetLogo model/],
  [['file: new.nlogox', 'home: six'], /:5.*format of NetLogo 7/],
  [['file: marked.nlogo', 'home: six'], /:5.*byte-order mark/],
  [['file: herd.nlogo', 'tick: 0'], /:6.*above 0/],
  [['file: herd.nlogo', 'seed: 0.5'], /:6/],
  [['file: herd.nlogo', 'inputs:', '  rain: { global: a, command: b }'], /:7.*global or command/],
  [['file: herd.nlogo', 'outputs:', '  size: { reporter: a, wen: b }'], /:7.*wen/],
  [['file: herd.nlogo', 'outputs:', '  size:'], /:7.*"reporter" is missing/],
  [['file: herd.nlogo', 'outputs:', '  size: { reporter: a, fields: [b] }'], /:7.*only agents have fields/],
  [['file: herd.nlogo', 'clock: ticks', 'onStop: continue'], /:7.*time cannot go on/],
])('refuses %j before it starts Java', async (lines, message) => {
  const files = {
    'old/app/netlogo-6.1.1.jar': '',
    'six/app/netlogo-6.4.0.jar': '',
    'new.nlogox': '',
    'marked.nlogo': '\uFEFF',
  };
  const { status, stderr } = await failure(lines, files);
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
});
