import { loadMessages } from '../../protocol/load-messages.js';

// The messages of packet.proto, which explains their fields.

export interface Position {
  sent: number;
  round: number;
  received: number;
  wantedRound: number;
}

export interface Packet {
  host: string;
  session: string;
  data: Uint8Array;
  fingerprint: string;
  sessions: Record<string, string>;
  age: number;
  leaving: boolean;
  position: Position | null;
  asks: boolean;
  silent: string[];
}

const Packet = loadMessages('src/transport/nats/packet.proto').lookupType('simgate.nats.Packet');

export const encodePacket = (packet: Partial<Packet>): Uint8Array => Packet.encode(packet).finish();

export const decodePacket = (bytes: Uint8Array): Packet => Packet.decode(bytes) as unknown as Packet;
