import { InputError, type KeyPath } from '../../src/protocol/errors.js';
import type { TopologyKeys } from './topology-keys.js';

type Radio = NonNullable<TopologyKeys['radios']>[number];

const OFDM = [6, 9, 12, 18, 24, 36, 48, 54];
/** The rates in Mbit/s of each standard, and ns-3's name for the mode of one. */
const WIFI = {
  a: { rates: OFDM, mode: (rate: string) => `OfdmRate${rate}Mbps` },
  b: { rates: [1, 2, 5.5, 11], mode: (rate: string) => `DsssRate${rate}Mbps` },
  g: { rates: OFDM, mode: (rate: string) => `ErpOfdmRate${rate}Mbps` },
  p: { rates: [6, 3, 4.5, 9, 12, 18, 24, 27], mode: (rate: string) => `OfdmRate${rate}MbpsBW10MHz` },
};

/** In seconds: no frame is shorter than its preamble and PHY header. */
export const SHORTEST_FRAME = { wifi: 20e-6, '802.15.4': 192e-6 };

/** What the radio's `standard` and `rate` mean to ns-3. */
export function modulationOf(radio: Radio, key: KeyPath): { standard?: string; mode?: string } {
  if (radio.kind === '802.15.4') {
    const stray = radio.standard ? 'standard' : (radio.rate ?? 250e3) !== 250e3 && 'rate';
    if (!stray) return {};
    throw new InputError(`"${stray}" is for Wi-Fi: IEEE 802.15.4 runs at 250kbps`, { key: [...key, stray] });
  }
  const { standard = 'a' } = radio;
  const { rates, mode } = WIFI[standard];
  const rate = radio.rate === undefined ? rates[0] : radio.rate / 1e6;
  if (rates.includes(rate)) return { standard, mode: mode(String(rate).replace('.', '_')) };
  throw new InputError(`802.11${standard} has no rate of ${rate}Mbps`, {
    key: [...key, 'rate'],
    hint: `It has ${rates.toSorted((a, b) => a - b).join(', ')} Mbps.`,
  });
}
