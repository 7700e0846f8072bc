// Just enough of macOS's 64-bit Mach-O format to see what a library exports.
import type { SharedObject } from './elf.js';

const Magic = { Universal: 0xcafebabe, Thin: 0xfeedfacf };
const PROCESSORS: Record<string, number> = { x64: 0x01000007, arm64: 0x0100000c };
const HEADER_SIZE = 32;
const SLICE_SIZE = 20;
const SYMBOL_TABLE = 2;
const SYMBOL_SIZE = 16;
/** External, and defined in a section. */
const EXPORTED = 0x0f;

/** Undefined if the bytes hold no library for the processor. A signed file cannot be edited, so no edits are offered. */
export function readMacLibrary(file: Buffer, processor: string = process.arch): SharedObject | undefined {
  try {
    const image = slicesOf(file).find(
      (slice) => slice.readUInt32LE(0) === Magic.Thin && slice.readUInt32LE(4) === PROCESSORS[processor],
    );
    return image && { needed: [], symbols: exportsOf(image).map((name) => ({ name, isDefined: true })) };
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function slicesOf(file: Buffer): Buffer[] {
  if (file.readUInt32BE(0) !== Magic.Universal) return [file];
  const slices: Buffer[] = [];
  for (let i = 0; i < file.readUInt32BE(4); i++) slices.push(file.subarray(file.readUInt32BE(16 + i * SLICE_SIZE)));
  return slices;
}

function exportsOf(image: Buffer): string[] {
  let command = HEADER_SIZE;
  for (let left = image.readUInt32LE(16); image.readUInt32LE(command) !== SYMBOL_TABLE;) {
    if (--left <= 0 || image.readUInt32LE(command + 4) === 0) return [];
    command += image.readUInt32LE(command + 4);
  }
  const [symbols, count, strings] = [8, 12, 16].map((field) => image.readUInt32LE(command + field));
  const names: string[] = [];
  for (let at = symbols; at < symbols + count * SYMBOL_SIZE; at += SYMBOL_SIZE) {
    if (image.readUInt8(at + 4) !== EXPORTED) continue;
    // The name of a C function has an underscore before it.
    const start = strings + image.readUInt32LE(at) + 1;
    names.push(image.toString('utf8', start, image.indexOf(0, start)));
  }
  return names;
}
