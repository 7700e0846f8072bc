import { describe, expect, it } from 'vitest';
import { schedule } from '../support/models.js';
import { cli, scratch, simulate } from '../support/simgate.js';
import { gain, link, plugin, quietly } from './support.js';

const values = (events) => events.map(([, value]) => value);

/** The members of the system that the model `b` is in. */
async function companyOfB(links, { a, b, ...settings } = {}) {
  const models = { a: gain(a), b: gain({ tell: true, ...b }), c: gain() };
  const { summary } = await simulate({ stop: 1, models, links, ...settings }, quietly);
  return summary.warnings.map(({ message }) => /^in (.*);/.exec(message)?.[1]).find(Boolean);
}

describe('what forms a system', () => {
  it.each([
    ['a plain link', [link('a', 'b')], 'a,b'],
    ['a chain, in declared order', [link('c', 'b'), link('b', 'a')], 'a,b,c'],
    ['a settled link', [link('a', 'b', { settled: true })], 'a,b'],
    ['links that are summed', [link('a', 'b', { combine: 'sum' }), link('c', 'b', { combine: 'sum' })], 'a,b,c'],
    ['no delayed link', [link('a', 'b', { delay: 1 })], 'b'],
    ['no link with a function', [link('a', 'b', { operations: [(value) => value] })], 'b'],
    ['no links that take turns', [link('a', 'b'), link('c', 'b')], 'b'],
    ['no part of a sum', [link('a', 'b', { combine: 'sum' }), link('c', 'b', { combine: 'sum', delay: 1 })], 'b'],
  ])('%s', async (_, links, members) => expect(await companyOfB(links)).toBe(members));

  it('nothing under coupling: hold', async () =>
    expect(await companyOfB([link('a', 'b')], { coupling: 'hold' })).toBe('b'));

  it('no port that its plugin holds back', async () =>
    expect(await companyOfB([link('a', 'b')], { a: { aloof: true } })).toBe('b'));
});

describe('a system', () => {
  it('gets units and operations as one scale and offset', async () => {
    const { of } = await simulate({
      stop: 2,
      models: { a: gain({ slope: 1, gives: 'degC' }), b: gain({ takes: 'K' }), c: gain() },
      links: [link('a', 'b'), link('a', 'c', { operations: [{ scale: 2, offset: 1 }, { scale: 10 }] })],
    });
    expect(values(of('b.y'))).toEqual([273.15, 274.15, 275.15]);
    expect(values(of('c.y'))).toEqual([10, 30, 50]);
  });

  it('may be one model with a link to itself', async () => {
    const { of } = await simulate({ stop: 2, models: { a: gain({ gain: 0.5, slope: 1 }) }, links: [link('a', 'a')] });
    expect(values(of('a.y'))).toEqual([0, 2, 4]);
  });

  const mixed = {
    stop: 3,
    models: {
      a: gain({ gain: 2 }),
      feed: schedule([0.5, 5]),
      b: gain({ gain: 3 }),
      late: gain({ gain: 0.1, tell: true }),
      last: gain(),
    },
    links: [{ from: 'feed.out', to: 'late.u' }, link('late', 'a'), link('a', 'b'), link('b', 'last', { delay: 0.5 })],
  };

  it.each([1, 2, 3])('shows everything by member, on %i threads', async (workers) => {
    const { events, of, summary } = await simulate(mixed, { workers, ...quietly });
    expect(values(of('b.y'))).toEqual([0, 3, 3, 3]);
    expect(values(of('last.y'))).toEqual([0, 0, 3, 3]);
    expect(events.slice(0, 4).map(({ model }) => model)).toEqual(['a', 'b', 'late', 'last']);
    expect(summary.models.map(({ externalEvents }) => externalEvents)).toEqual([0, 0, 0, 1, 3]);
    expect(summary.links).toHaveLength(4);
    expect(summary.warnings).toContainEqual({ model: 'late', message: 'in a,b,late; gets u' });
  });

  it('takes a delayed link between its members through the kernel', async () => {
    const { of } = await simulate(
      {
        stop: 2,
        models: { a: gain({ slope: 1 }), b: gain() },
        links: [link('a', 'b'), link('b', 'a', { delay: 0.5 })],
      },
      quietly,
    );
    expect(values(of('b.y'))).toEqual([0, 1, 3]);
  });

  it('blames the member that fails', async () => {
    const scenario = { stop: 3, models: { a: gain(), b: gain({ failAt: 2 }) }, links: [link('a', 'b')] };
    await expect(simulate(scenario)).rejects.toThrow('model "b" at 2 s: it broke');
  });

  it.each([
    ['gain: much', /s\.yaml:4: model "b": the gain is no number/],
    ['takes: kg', /s\.yaml:6: "a.y" is in m and "b.u" in kg/],
  ])('gives the line of %s', async (key, message) => {
    const cwd = scratch({
      's.yaml': `stop: 1\nmodels:\n  a: { plugin: ${plugin}, gives: m }\n  b: { plugin: ${plugin}, ${key} }\nlinks:\n  - { from: a.y, to: b.u }\n`,
    });
    expect(await cli(['check', 's.yaml'], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });
});
