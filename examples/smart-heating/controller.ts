import { stepped } from 'simgate';

const ROOMS = Array.from({ length: 11 }, (_, i) => i + 1);

/** One port for each room: name[1] to name[11]. */
const perRoom = <const Port>(name: string, port: Port): Record<string, Port> =>
  Object.fromEntries(ROOMS.map((room) => [`${name}[${room}]`, port]));

/** Keeps one building's power below a peak by cutting its warmest heaters, but lets no room get too cold. */
export default stepped({
  parameters: { peak: 735, minimum: 288.15, heaterPower: 230 ** 2 / 72 },
  inputs: {
    ...perRoom('temperature', { type: 'number', unit: 'K', initial: 293.15 }),
    ...perRoom('power', { type: 'number', unit: 'W', initial: 0 }),
  },
  outputs: perRoom('blackout', 'boolean'),
  period: 60,
  offset: 30,

  // It remembers no order, so one that is lost is given again for as long as the readings call for it.
  step(_state, readings, { parameters: { peak, minimum, heaterPower }, emit }) {
    const temperature = (room: number): number => readings[`temperature[${room}]`];
    const power = (room: number): number => readings[`power[${room}]`];

    const cold = ROOMS.filter((room) => temperature(room) <= minimum);
    for (const room of cold) emit(`blackout[${room}]`, false);

    const total = ROOMS.reduce((sum, room) => sum + (cold.includes(room) ? heaterPower : power(room)), 0);
    if (total < peak) return;
    // Mirror-image rooms differ only by the solver's error, which should not pick between them.
    const warmth = (room: number): number => Math.round(temperature(room) * 10);
    const warmestFirst = ROOMS.filter((room) => power(room) > 0 && !cold.includes(room)).sort(
      (a, b) => warmth(b) - warmth(a),
    );
    const surplus = Math.floor((total - peak) / heaterPower) + 1;
    for (const room of warmestFirst.slice(0, surplus)) emit(`blackout[${room}]`, true);
  },
});
