// Runs the factory through the library, and prints each departure. Another scenario file may be named.
import { fileURLToPath } from 'node:url';
import { run } from 'simgate';

let barrels = 0;
await run(process.argv[2] ?? fileURLToPath(new URL('scenario.yaml', import.meta.url)), {
  onEvent({ time, value }) {
    console.log(`barrel ${++barrels} leaves at ${time.toFixed(6).padStart(9)} s with ${value.toFixed(3)} L`);
  },
});
