import { crc32, deflateSync } from 'node:zlib';

function chunk(type, content) {
  const body = Buffer.concat([Buffer.from(type), content]);
  const [length, checksum] = [content.length, crc32(body)].map((number) => {
    const bytes = Buffer.alloc(4);
    bytes.writeUInt32BE(number);
    return bytes;
  });
  return Buffer.concat([length, body, checksum]);
}

/** A grey picture, one pixel high. Its width tells it from others, and padding makes the file large. */
export function png(width, padding = 0) {
  const header = Buffer.from([0, 0, width >> 8, width & 255, 0, 0, 0, 1, 8, 0, 0, 0, 0]);
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', header),
    chunk('IDAT', deflateSync(Buffer.alloc(width + 1, 128).fill(0, 0, 1))),
    chunk('paDd', Buffer.alloc(padding)),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}

export const widthOf = (base64) => Buffer.from(base64, 'base64').readUInt32BE(16);
