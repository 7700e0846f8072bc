import { atomic } from 'simgate';

interface Car {
  x: number;
  speed: number;
  edge: string;
}

/** Beyond this point on the approach, in metres, it is too late to turn. */
const LAST_TURN = 470;

/** The lorry calls for attention while it stands on the main road. A car that hears it in time takes the bypass. */
export default atomic({
  inputs: { vehicles: 'record', received: 'record' },
  outputs: { send: 'record', routes: 'record', diverted: 'number' },
  state: { cars: {} as Record<string, Car | undefined>, diverted: [] as string[] },
  external(state, { vehicles, received }, { emit }) {
    for (const cars of vehicles) {
      state.cars = cars as unknown as Record<string, Car>;
      const { lorry } = state.cars;
      if (lorry?.edge === 'main' && lorry.speed === 0)
        emit('send', { from: 'lorry', to: '*', value: 'blocked', size: 200 });
    }
    for (const message of received) {
      const name = message.to as string;
      const car = state.cars[name];
      if (car?.edge !== 'approach' || car.x > LAST_TURN || state.diverted.includes(name)) continue;
      emit('routes', { [name]: 'detour' });
      emit('diverted', state.diverted.push(name));
    }
  },
});
