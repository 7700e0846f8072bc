// A program for sanitizers.test.ts: rolls the FMU back many times, and prints how the heap grew meanwhile.
import { openFmu } from '../../src/fmi/instance/open.js';
import { standaloneHost } from '../../src/cli/inspect/state-test.js';
import { Scratch } from '../../src/platform/scratch.js';

const [path, count] = process.argv.slice(2);
const scratch = new Scratch();
const fmu = await openFmu(path, standaloneHost(scratch));
const instance = await fmu.instantiateCoSimulation({ name: 'model', log: () => {} });
instance.enterInitialization({ start: 0 });
instance.exitInitialization();
const { u, y, probe } = Object.fromEntries(fmu.description.variablesByName);
const [inputs, outputs] = [instance.numbers([u]), instance.numbers([y, probe])];
const stepper = instance.stepper(inputs, outputs);
const state = instance.savedState();

const heapSizes = [];
for (let i = 0; i < Number(count); i++) {
  state.save();
  inputs.values[0] = 100;
  stepper.step(i, 1, true, true);
  state.restore();
  inputs.values[0] = 1;
  stepper.step(i, 1, true, true);
  // The first tenth lets Node's compiler settle.
  if (i === Number(count) / 10 || i === Number(count) - 1) heapSizes.push(outputs.values[1]);
}
console.log(JSON.stringify({ y: outputs.values[0], growth: heapSizes[1] - heapSizes[0] }));
instance.close();
scratch.dispose();
