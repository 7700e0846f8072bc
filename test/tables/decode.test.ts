import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { decodeChunks, decodeText } from '../../src/tables/decode.js';

const text = 'Küche: 21 °C\nGröße: 5 m², 3 €\n';

test.each([
  ['utf-8', false],
  ['utf-8', true],
  ['utf-16le', true],
  ['utf-16le', false],
  ['utf-16be', true],
  ['utf-16be', false],
  ['utf-32le', true],
  ['windows-1252', false],
])('%s (byte-order mark: %s) gives the same text, however it is cut', (encoding, addBOM) => {
  const property = fc.property(fc.constantFrom('\n', '\r\n', '\r'), fc.integer({ min: 8, max: 40 }), (end, size) => {
    const bytes = iconv.encode(text.replaceAll('\n', end), encoding, { addBOM });
    const chunks = [];
    for (let at = 0; at < bytes.length; at += size) chunks.push(bytes.subarray(at, at + size));
    expect([...decodeChunks(chunks)].join('')).toBe(text);
  });
  fc.assert(property, { seed: 1 });
});

test('a stray Windows byte in UTF-8 is read, with one warning', () => {
  const warnings = [];
  const bytes = Buffer.concat([Buffer.from('温度\n'), Buffer.from('café à', 'latin1')]);
  expect(decodeText(bytes, { warn: (message) => warnings.push(message) })).toBe('温度\ncafé à');
  expect(warnings).toEqual(['line 2: the encoding is not UTF-8; read "é" as Windows-1252']);
});

test.each([
  ['windows-1251', 'Температура'],
  ['gbk', '室内温度'],
  ['shift_jis', '温度です'],
])('%s is not guessed, but can be named', (encoding, word) => {
  const bytes = iconv.encode(`a\n${word}\n`, encoding);
  expect(() => decodeText(bytes)).toThrow(/line 2: .* its code page cannot be told/);
  expect(decodeText(bytes, { encoding })).toBe(`a\n${word}\n`);
});

test('a workbook is named as such', () => {
  expect(() => decodeText(Buffer.from('PK\x03\x04\x14\x00'))).toThrow('spreadsheet workbook');
});

test('an empty file is empty text', () => expect(decodeText(new Uint8Array())).toBe(''));
