import { describe, expect, it } from 'vitest';
import { lacksMosaik, mosaikModel, underMosaik, underSimgate } from './support.js';

const [FIRST_SEED, SEEDS] = (process.env.MOSAIK_SEEDS ?? '1 20').split(' ').map(Number);

function diceOf(seed) {
  let state = Math.imul(seed, 0x9e3779b9);
  const below = (count) => {
    state = (Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) + 0x297a2d39) | 0;
    return Math.floor(((state >>> 0) / 2 ** 32) * count);
  };
  return { below, pick: (items) => items[below(items.length)] };
}

/** Links lead forward, or have a delay, or lead back within a run of simulators that forms a same-time loop. */
function randomCase(seed) {
  const { below, pick } = diceOf(seed);
  const count = 3 + below(3);
  const first = seed % 2 === 0 ? below(count - 1) : count;
  const last = Math.min(count - 1, first + 1 + below(2));
  const isInLoop = (i) => i >= first && i <= last;
  const timeUnit = pick([1, 1, 60, 0.25]);
  const simulators = Array.from({ length: count }, (_, i) => ({
    name: `s${i}`,
    type: pick(i === first ? ['hybrid', 'event-based'] : ['time-based', 'hybrid', 'event-based']),
    units: 1 + below(2),
    shift: 1 + below(3),
  }));
  const taken = new Set();
  const links = [];
  const connect = (i, j, keys = {}) => {
    const [from, to] = [simulators[i], simulators[j]];
    const entity = ({ name, units }) => `${name}.${pick(['u', 'p.'])}${below(units)}`;
    const [sender, receiver] = [entity(from), entity(to)];
    const output = pick([
      ...(from.type === 'event-based' ? [] : ['level', 'count']),
      ...(from.type === 'time-based' ? [] : ['ping', 'pong']),
    ]);
    const isEvent = output.startsWith('p');
    const input =
      to.type === 'time-based' ? 'read' : to.type === 'hybrid' && !keys.weak ? pick(['read', 'wake']) : 'wake';
    // mosaik keeps initial data by sender and time, so only one kind for each sender is sure to be seen.
    if (keys.weak && !isEvent) return;
    if (keys.delay && isEvent && input === 'read') return;
    if (taken.has(`${sender} ${receiver} ${input}`)) return;
    taken.add(`${sender} ${receiver} ${input}`);
    links.push({
      from: `${sender}.${output}`,
      to: `${receiver}.${input}`,
      ...keys,
      ...(keys.delay && !isEvent && { initial: -1 }),
    });
  };
  if (first < count && simulators[last].type === 'time-based') simulators[last].type = 'hybrid';
  const insist = (...link) => {
    for (const { length } = links; links.length === length;) connect(...link);
  };
  for (let i = first; i < last; i++) insist(i, i + 1);
  // Or mosaik may run the last before the first, if nothing triggers the one between them.
  if (last > first + 1) insist(first, last);
  for (let n = 2 * count; n > 0; n--) {
    const [i, j] = [below(count), below(count)];
    if (i < j && below(4) > 0) connect(i, j);
    // Within a group, mosaik's time shift also keeps the count of the loop's iterations.
    else if (!(isInLoop(i) && isInLoop(j)) && below(2) === 0) connect(i, j, { delay: simulators[i].shift * timeUnit });
  }
  if (first < count) {
    if (seed % 4 === 0) connect(first, last, { weak: true });
    insist(last, first, { weak: true });
    connect(last, first, { weak: true });
  }
  const models = simulators.map(({ name, type, units }, i) => [
    name,
    mosaikModel('diarists:Erratic', {
      timeUnit,
      parameters: { type, seed: below(1000), dates_ahead: type === 'event-based' && below(2) === 0 },
      entities: [{ model: 'Unit', count: units }],
      ...(type === 'event-based' &&
        (i < 2 || below(2) === 0 || !links.some(({ to }) => to.startsWith(name))) && {
          initialEvent: below(3) * timeUnit,
        }),
    }),
  ]);
  const loop = simulators.filter((_, i) => isInLoop(i)).map(({ name }) => name);
  return { seed, loop, scenario: { stop: 40 * timeUnit, models: Object.fromEntries(models), links, record: [] } };
}

const modelOf = (reference) => reference.split('.')[0];
const triggersOf = ({ links }, name) => links.filter(({ to }) => modelOf(to) === name && to.endsWith('.wake'));
const stepsOf = (diary) => diary.map(({ time, inputs }) => [time, inputs]);
const boundsOf = (diary) => diary.map(({ maxAdvance }) => maxAdvance);

function expectSameSteps({ seed, scenario }, ours, theirs) {
  for (const name of Object.keys(scenario.models)) {
    const [diary, title] = [ours(name), `seed ${seed}, ${name}`];
    expect(stepsOf(diary), title).toEqual(stepsOf(theirs(name)));
    // Further down a chain, mosaik's own max_advance depends on which simulator it happens to run first.
    const isFixed = ({ from, delay }) => !delay && triggersOf(scenario, modelOf(from)).length === 0;
    if (triggersOf(scenario, name).every(isFixed)) expect(boundsOf(diary), title).toEqual(boundsOf(theirs(name)));
    diary.slice(1).forEach(({ time }, i) => {
      if (time > diary[i].time && time !== diary[i].following) expect(time, title).toBeGreaterThan(diary[i].maxAdvance);
    });
  }
}

describe.skipIf(lacksMosaik)('seeded random scenarios of all three types', () => {
  it('give every simulator the steps and inputs that mosaik gives it', { timeout: SEEDS * 60_000 }, async () => {
    const cases = Array.from({ length: SEEDS }, (_, i) => randomCase(FIRST_SEED + i));
    const references = await underMosaik(cases);
    let repeatedSteps = 0;
    for (const [i, one] of cases.entries()) {
      const { diary, warnings } = await underSimgate(one.scenario, { workers: one.seed % 3 === 0 ? 2 : 1 });
      expectSameSteps(one, diary, references[i]);
      expect(warnings.filter((warning) => !warning.includes('max_advance'))).toEqual([]);
      for (const name of one.loop)
        repeatedSteps += diary(name).length - new Set(diary(name).map(({ time }) => time)).size;
    }
    expect(repeatedSteps).toBeGreaterThan(SEEDS);
  });

  it('give the same rows and the same order of inputs when workers keep them from taking batches', async () => {
    for (const seed of [201, 203, 205]) {
      const { scenario } = randomCase(seed);
      const links = scenario.links.filter(({ from, to }) => modelOf(from) < modelOf(to));
      const run = async (workers) => {
        const models = Object.entries(scenario.models).map(([name, model]) => [name, { ...model, host: name }]);
        const placed = { ...scenario, links, models: Object.fromEntries(models), record: undefined };
        const { events, diary } = await underSimgate(placed, { workers });
        return [events, models.map(([name]) => diary(name))];
      };
      expect(await run(Object.keys(scenario.models).length)).toEqual(await run(1));
    }
  });

  it('need no weak key where the link that closes a loop is declared last', async () => {
    const cases = [102, 106, 110].map(randomCase);
    const references = await underMosaik(cases);
    for (const [i, one] of cases.entries()) {
      const links = one.scenario.links.map((link) => ({ ...link, weak: undefined }));
      expectSameSteps(one, (await underSimgate({ ...one.scenario, links })).diary, references[i]);
    }
  });
});
