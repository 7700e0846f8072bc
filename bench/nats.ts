// Two processes through a NATS server on loopback: nats.ts STEPS simgate|bare. It starts the server and its partner.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from '@nats-io/transport-node';
import { run, type RunOptions, type Scenario } from 'simgate';
import type { Measurement } from './measurement.js';

const [stepsText, kind, partnersUrl] = process.argv.slice(2);
const steps = Number(stepsText);

async function lockstep(url: string, isFirst: boolean): Promise<Measurement> {
  const follower = { plugin: 'ts', module: 'bench/models/follower.ts' };
  const scenario: Scenario = {
    stop: steps - 1,
    models: { a: { ...follower, host: 'a' }, b: { ...follower, host: 'b', parameters: { gain: 0.9999 } } },
    links: [
      { from: 'a.y', to: 'b.u' },
      { from: 'b.y', to: 'a.u' },
    ],
  };
  const last = new Map<string, number>();
  const onEvent: RunOptions['onEvent'] = ({ model, value }) => last.set(model, Number(value));
  const nats = { url, host: isFirst ? 'a' : 'b', runId: 'bench' };
  const { timings } = await run(scenario, { nats, ...(isFirst && { onEvent }) });
  return { seconds: timings.run, units: steps, result: [...last.values()] };
}

/** A message to the partner and back, with the same client. */
async function roundTrips(url: string, isFirst: boolean): Promise<Measurement> {
  const connection = await connect({ servers: url });
  const [own, other] = isFirst ? ['a', 'b'] : ['b', 'a'];
  const message = new Uint8Array(128);
  let [left, began] = [steps, 0];
  await new Promise<void>((resolve) => {
    connection.subscribe(own, {
      callback() {
        began ||= performance.now();
        connection.publish(other, message);
        if (--left === 0) resolve();
      },
    });
    if (isFirst) void connection.flush().then(() => startPartner(url));
    else connection.publish(other, message);
  });
  const seconds = (performance.now() - began) / 1000;
  await connection.drain();
  return { seconds, units: steps - 1, result: [] };
}

function startPartner(url: string): void {
  partnerEnded = once(spawn(process.execPath, [process.argv[1], stepsText, kind, url], { stdio: 'inherit' }), 'exit');
}

let partnerEnded: Promise<unknown> | undefined;
const work = kind === 'bare' ? roundTrips : lockstep;
if (partnersUrl) {
  await work(partnersUrl, false);
} else {
  const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };
  const server = spawn('nats-server', ['--addr', '127.0.0.1', '--port', '-1'], { env });
  try {
    const url = await new Promise<string>((resolve, reject) => {
      server.on('error', reject);
      server.stderr.on('data', (text) => {
        const address = /client connections on (\S+)/.exec(String(text))?.[1];
        if (address) resolve(`nats://${address}`);
      });
    });
    if (kind !== 'bare') startPartner(url);
    console.log(JSON.stringify(await work(url, true)));
    await partnerEnded;
  } finally {
    server.kill();
  }
}
