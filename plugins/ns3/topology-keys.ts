// The keys and parameters of the ready network.
import * as z from 'zod';
import { nonNegativeDuration } from '../../src/protocol/schemas.js';

const RATE = /^\s*(\d+\.?\d*)\s*([kKMG]?)(?:bps|b\/s|bit\/s)\s*$/;
const PREFIXES: Record<string, number> = { '': 1, k: 1e3, K: 1e3, M: 1e6, G: 1e9 };
const NOT_A_RATE = 'expected a rate: bits a second, or a number with a unit (bps, kbps, Mbps, Gbps) such as 10Mbps';

function parseRate(text: string): number {
  const match = RATE.exec(text);
  return match ? Number(match[1]) * PREFIXES[match[2]] : NaN;
}

const rate = z
  .union([z.number(), z.string()], NOT_A_RATE)
  .transform((given) => Math.round(typeof given === 'number' ? given : parseRate(given)))
  .refine((bits) => bits >= 1 && Number.isSafeInteger(bits), NOT_A_RATE);
const NOT_A_PROBABILITY = 'expected a probability, from 0 to 1';
const probability = z.number(NOT_A_PROBABILITY).min(0, NOT_A_PROBABILITY).max(1, NOT_A_PROBABILITY);
const node = z.union([z.string().min(1), z.number().transform(String)], 'expected the name of a node');
const count = (what: string, least: number) => {
  const message = `expected a whole number of ${what}, at least ${least}`;
  return z.int32(message).min(least, message);
};
const metres = z.number('expected a number of metres');

const wire = { rate: rate.optional(), delay: nonNegativeDuration.optional() };
const anyMedium = {
  lossRate: probability.optional(),
  bitErrorRate: probability.optional(),
  queue: count('packets', 1).optional(),
  pcap: z.boolean().optional(),
};
const air = {
  range: metres.positive('expected a distance above 0').optional(),
  txPower: z.number('expected a number of dBm').optional(),
  exponent: z.number().nonnegative().optional(),
};
const up = z.string('expected the name of an input').min(1).optional();
const protocol = z.enum(['udp', 'tcp']).optional();

/** What an entry has unless it says otherwise. */
export const sharedSettings = z.object({ ...wire, ...anyMedium, ...air, protocol });

export const topologyKeys = {
  links: z.array(z.strictObject({ between: z.tuple([node, node]), ...wire, ...anyMedium, up })).optional(),
  lans: z.array(z.strictObject({ nodes: z.array(node).min(1), ...wire, ...anyMedium, up })).optional(),
  radios: z
    .array(
      z.strictObject({
        kind: z.enum(['wifi', '802.15.4']),
        nodes: z.array(node).default([]),
        standard: z.enum(['a', 'b', 'g', 'p']).optional(),
        rate: rate.optional(),
        ...air,
        ...anyMedium,
        up,
      }),
    )
    .optional(),
  positions: z
    .record(
      z.string(),
      z.strictObject({ x: metres, y: metres, z: metres.default(0), dx: metres.optional(), dy: metres.optional() }),
    )
    .optional(),
  flows: z
    .record(
      z.string(),
      z.strictObject({
        from: node,
        to: node,
        protocol,
        size: count('bytes', 0).optional(),
        envelope: z.boolean().default(false),
      }),
    )
    .optional(),
  traffic: z
    .record(
      z.string(),
      z.strictObject({
        from: node,
        to: node,
        rate,
        size: count('bytes', 1).default(1000),
        arrivals: z.enum(['even', 'poisson']).default('even'),
        protocol: z.enum(['udp', 'tcp']).default('udp'),
        start: nonNegativeDuration.optional(),
        stop: nonNegativeDuration.optional(),
      }),
    )
    .optional(),
};

export type TopologyKeys = z.output<z.ZodObject<typeof topologyKeys>>;
export type SharedSettings = z.output<typeof sharedSettings>;
