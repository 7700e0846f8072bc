// Random stable linear systems x' = A x + f, cut into FMUs, and their exact solutions.
import { fixed, fmu, FULL, PLAIN, SAVING, scenarioOf, WITH_DERIVATIVES } from './cases.js';
import { exponential, matrix, range } from './matrices.js';

const SIZE = 5;

/** x' = A x + B u + v + f, and y = C x + D u. */
function part(coSimulation, isDeclared) {
  const parameters = (size) => ({ causality: 'parameter', size, start: 0 });
  return fmu(
    'linear',
    {
      coSimulation,
      solverStep: 5e-4,
      variables: {
        ...Object.fromEntries(['A', 'B'].map((name) => [name, parameters(SIZE * SIZE)])),
        ...Object.fromEntries(['f', 'C', 'D'].map((name) => [name, parameters(SIZE)])),
        u: { causality: 'input', size: SIZE, start: 0 },
        v: { causality: 'input', size: SIZE, start: 0 },
        x: { causality: 'output', size: SIZE, state: true, start: 0 },
        y: { causality: 'output' },
      },
      dependencies: isDeclared ? { y: ['x', 'u'] } : {},
    },
    `m->y = 0;
    for (int i = 0; i < ${SIZE}; i++) {
      m->y += m->C[i] * m->x[i] + m->D[i] * m->u[i];
      m->der_x[i] = m->f[i] + m->v[i];
      for (int j = 0; j < ${SIZE}; j++) m->der_x[i] += m->A[${SIZE} * i + j] * m->x[j] + m->B[${SIZE} * i + j] * m->u[j];
    }`,
  );
}

/** A is a negative definite symmetric matrix plus a skew one. Some are stiff, and some hardly damped. */
export function randomSystem(random) {
  const between = (least, most) => least * (most / least) ** random();
  const size = 2 + Math.floor(random() * (SIZE - 1));
  const [damping, turning, conduction] = [between(0.01, 3), between(0.1, 10), between(0.01, 300)];
  const pairs = (scale) => matrix(size, () => (random() < 0.6 ? scale * random() : 0));
  const [skew, links] = [pairs(turning), pairs(conduction)];
  const link = (i, j) => links[Math.min(i, j)][Math.max(i, j)];
  const loss = (i) => damping * (0.2 + random()) + range(size).reduce((sum, j) => sum + (j === i ? 0 : link(i, j)), 0);
  const a = matrix(size, (i, j) => (i === j ? -loss(i) : link(i, j) + skew[i][j] - skew[j][i]));
  const isForced = random() < 0.4;
  const vector = (isUsed) => range(size).map(() => (isUsed ? 2 * random() - 1 : 0));
  return { a, start: vector(!isForced), force: vector(isForced) };
}

/**
 * Each state goes to one of two to four FMUs. What a state needs from others comes over direct links, or is summed up by
 * another FMU and passed on as its feedthrough.
 */
export function randomCut({ a, start, force }, random, step) {
  const pick = (items) => items[Math.floor(random() * items.length)];
  const count = Math.min(a.length, pick([2, 2, 3, 4]));
  const owners = a.map((_, i) => (i < count ? i : pick(range(count))));
  const kinds = [PLAIN, PLAIN, SAVING, WITH_DERIVATIVES, FULL, FULL, 'me', 'me', fixed(step)];
  const models = range(count).map(() => {
    const kind = pick(kinds);
    const file = part(kind === 'me' ? FULL : kind, kind !== SAVING);
    return { file, interface: kind === 'me' ? 'me' : 'cs', step, parameters: {} };
  });
  const links = new Set();
  const relaying = new Set();
  a.forEach((row, i) => {
    const { parameters } = models[owners[i]];
    Object.assign(parameters, { [`x[${i + 1}]`]: start[i], [`f[${i + 1}]`]: force[i] });
    const relay = random() < 0.3 ? range(count).find((m) => m !== owners[i] && !relaying.has(m)) : undefined;
    if (relay !== undefined) {
      links.add(`m${relay}.y > m${owners[i]}.v[${i + 1}]`);
      relaying.add(relay);
    }
    row.forEach((entry, j) => {
      const isRelayed = relay !== undefined && (owners[j] !== owners[i] || (i === j && random() < 0.5));
      const taker = isRelayed ? relay : owners[i];
      const isOwn = owners[j] === taker;
      const name = isRelayed ? `${isOwn ? 'C' : 'D'}[${j + 1}]` : `${isOwn ? 'A' : 'B'}[${SIZE * i + j + 1}]`;
      models[taker].parameters[name] = entry;
      if (!isOwn && entry !== 0) links.add(`m${owners[j]}.x[${j + 1}] > m${taker}.u[${j + 1}]`);
    });
  });
  const record = owners.map((owner, i) => `m${owner}.x[${i + 1}]`);
  return scenarioOf(Object.fromEntries(models.map((model, m) => [`m${m}`, model])), [...links], {}, { record });
}

/** The largest error of any state at any step, as a share of the largest state. */
export function errorOf({ a, start, force }, step, trajectories) {
  const size = a.length;
  const flow = exponential(
    matrix(size + 1, (i, j) => (i === size ? 0 : j === size ? force[i] : a[i][j])),
    step,
  );
  const exact = [[...start, 1]];
  let [error, scale] = [0, 0];
  trajectories.forEach((pairs, i) => {
    for (const [time, value] of pairs) {
      const k = Math.round(time / step);
      while (exact.length <= k) exact.push(flow.map((row) => row.reduce((sum, x, j) => sum + x * exact.at(-1)[j], 0)));
      error = Math.max(error, Math.abs(value - exact[k][i]));
      scale = Math.max(scale, Math.abs(exact[k][i]));
    }
  });
  return error / scale;
}
