import { describe, expect, it } from 'vitest';
import { simulate } from '../support/simgate.js';
import { fed } from '../support/simulator-behaviour.js';
import { lacksNs3 } from '../support/simulators.js';

const line = { plugin: 'ns3', links: [{ between: ['a', 'b'] }], flows: { data: { from: 'a', to: 'b' } } };

describe.skipIf(lacksNs3())("ns-3's ready network, before anything is compiled", () => {
  it.each([
    [{ flows: { data: { from: 'a', to: 'c' } } }, 'no link, LAN or radio has a node "c"'],
    [{ flows: { data: { from: 'a', to: 'a' } } }, 'begins and ends at "a"'],
    [{ links: [{ between: ['a', 'x'] }, { between: ['b', 'y'] }] }, 'no path leads from "a" to "b"'],
    [{ links: [{ between: ['a', 'a'] }] }, 'joined to itself'],
    [{ links: [{ between: ['a', 'b'], rate: '10 mph' }] }, 'expected a rate'],
    [{ flows: { corrupt: { from: 'a', to: 'b' } } }, 'there is already a port "corrupt"'],
    [{ flows: { data: { from: 'a{1..2}', to: 'b' } } }, 'needs a range in its name'],
    [{ parameters: { bitErorRate: 0.1 } }, 'no parameter "bitErorRate"'],
    [{ parameters: { lossRate: 2 } }, 'expected a probability'],
    [{ program: 'main.cc' }, '"links" has no use with a program'],
    [{ executable: 'net' }, '"links" has no use with an executable'],
    [{ links: [{ between: ['a', '*'] }] }, 'stands for all nodes'],
    [{ links: [{ between: ['a', 'b'], queue: 0 }] }, 'whole number of packets'],
    [{ links: [{ between: ['a', 'b'], up: 'data' }] }, 'there is already a port "data"'],
    [{ links: [{ between: ['a', 'b'], up: 'line{1..2}' }] }, 'stands for 2 inputs'],
    [{ lans: [{ nodes: ['a'] }] }, 'two nodes or more'],
    [{ positions: { a: { x: 0, y: 0 } } }, '"a" has no radio'],
    [{ radios: [{ kind: 'wifi', rate: '7Mbps' }] }, '802.11a has no rate of 7Mbps'],
    [{ radios: [{ kind: '802.15.4', rate: '6Mbps' }] }, '"rate" is for Wi-Fi'],
    [{ radios: [{ kind: 'wifi', range: 50, txPower: 3 }] }, '"txPower" has no effect with a range'],
    [{ radios: [{ kind: 'wifi' }, { kind: 'wifi' }] }, 'two nodes or more'],
    [{ radios: [{ kind: '802.15.4' }], flows: { data: { from: 'a', to: 'b', size: 2000 } } }, 'at most 1232 bytes'],
    [{ flows: { data: { from: 'a', to: 'b', size: 0, protocol: 'tcp' } } }, 'TCP cannot send 0 bytes'],
    [{ traffic: { load: { from: 'a', to: 'b', rate: 1, start: 2, stop: 1 } } }, 'stops before it starts'],
  ])('refuses %j', async (change, message) => {
    const error = { name: 'InputError', message: expect.stringContaining(message) };
    await expect(simulate(fed({ ...line, ...change }))).rejects.toMatchObject(error);
  });
});
