import { existsSync, lstatSync, mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readFmuFile } from '../../src/fmi/archive/fmu-file.js';
import { MOST_ENTRIES, withArchive } from '../../src/fmi/archive/zip.js';
import { scratch } from '../support/simgate.js';
import { fixture, zip } from './fixtures.js';

const DESCRIPTION = { 'modelDescription.xml': fixture('probe2.xml') };
const fileOf = (bytes) => join(scratch({ 'a.fmu': bytes }), 'a.fmu');
const unixEntry = (text, mode) => [Buffer.from(text), { os: 3, attrs: (mode << 16) >>> 0 }];

/** Unpacks into a folder that has a parent of its own, where anything that escaped would be seen. */
async function unpack(bytes, parent = scratch()) {
  const folder = join(parent, 'inside');
  mkdirSync(folder);
  await withArchive(fileOf(bytes), (archive) => archive.extractTo(folder));
  return folder;
}

/** Overwrites the size that the central directory gives for each entry. */
function claimingSize(entries, size) {
  const bytes = Buffer.from(zip(entries));
  for (let at = 0; (at = bytes.indexOf('PK\x01\x02', at + 1)) >= 0;) bytes.writeUInt32LE(size, at + 24);
  return bytes;
}

describe('entries', () => {
  test('may have backslashes, dots, leading slashes and accents', async () => {
    const folder = await unpack(zip({ 'a\\b.txt': '1', './c/./d.txt': '2', '/é.txt': '3', 'empty/': '', './': '' }));
    expect(readdirSync(folder, { recursive: true }).sort()).toEqual(['a', 'a/b.txt', 'c', 'c/d.txt', 'empty', 'é.txt']);
  });

  test.each(['../out.txt', 'a/../../out.txt', '..\\out.txt', '/../out.txt'])(
    'never leave the folder, as %s would',
    async (name) => {
      const parent = scratch();
      await expect(unpack(zip({ [name]: 'x' }), parent)).rejects.toThrow('has an entry that lies outside it');
      expect(readdirSync(parent, { recursive: true })).toEqual(['inside']);
    },
  );

  test('that are programs can be run', async () => {
    const folder = await unpack(zip({ tool: unixEntry('#!/bin/sh', 0o100755) }));
    expect(statSync(join(folder, 'tool')).mode & 0o100).toBe(0o100);
  });

  test('that are links become files if they stay inside, and are dropped otherwise', async () => {
    const link = (target) => unixEntry(target, 0o120777);
    const entries = {
      'lib/a.so': link('a.so.1'),
      'lib/a.so.1': link('../real'),
      real: 'code',
      up: link('..'),
      'up/out': 'x',
      loop: link('loop'),
    };
    const folder = await unpack(zip(entries));
    expect([readFileSync(join(folder, 'lib/a.so'), 'utf8'), lstatSync(join(folder, 'lib/a.so')).isFile()]).toEqual([
      'code',
      true,
    ]);
    expect([existsSync(join(folder, '../out')), existsSync(join(folder, 'loop'))]).toEqual([false, false]);
  });
});

describe('limits', () => {
  test('refuse too many bytes before anything is unpacked', async () => {
    await expect(readFmuFile(fileOf(claimingSize({ a: 'x', b: 'y' }, 3 * 2 ** 30)))).rejects.toThrow(
      'more than the limit of 4 GiB',
    );
  });

  test('hold when an entry lies about its size', async () => {
    await expect(unpack(claimingSize({ a: '0'.repeat(100_000) }, 10))).rejects.toThrow('too many bytes');
  });

  test('refuse too many entries', async () => {
    // The ZIP64 ending of an archive that claims them.
    const ending = Buffer.alloc(56 + 20 + 22);
    ending.write('PK\x06\x06', 0);
    ending.writeUInt32LE(MOST_ENTRIES + 1, 32);
    ending.write('PK\x06\x07', 56);
    ending.write('PK\x05\x06', 76);
    await expect(readFmuFile(fileOf(ending))).rejects.toThrow('100001 entries, more than the limit of 100000');
  });
});

describe('an FMU file', () => {
  test('may hold its files in one folder', async () => {
    const file = await readFmuFile(
      fileOf(zip({ 'Probe/modelDescription.xml': fixture('probe2.xml'), 'Probe/binaries/win64/a.dll': '' })),
    );
    expect(file.platforms).toEqual(['win64']);
    expect(readdirSync(await file.unpackInto(scratch())).sort()).toEqual(['binaries', 'modelDescription.xml']);
  });

  const corrupted = () => {
    const bytes = Buffer.from(zip({ 'modelDescription.xml': [Buffer.from(fixture('probe2.xml')), { level: 0 }] }));
    bytes.write('Globe', bytes.indexOf('Probe'));
    return bytes;
  };

  test.each([
    ['empty', '', 'a.fmu is not a ZIP archive'],
    ['cut short', zip(DESCRIPTION).subarray(0, 300), 'cannot read a.fmu: its end is missing'],
    ['corrupted', corrupted(), 'modelDescription.xml fails its checksum'],
    ['another archive', zip({ 'a.txt': '' }), 'a.fmu is not an FMU: it has no modelDescription.xml'],
  ])('is refused when %s', async (_, bytes, message) => {
    await expect(readFmuFile(fileOf(bytes))).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringContaining(message),
    });
  });

  test('that is a Git LFS pointer, a folder or absent says so', async () => {
    await expect(readFmuFile(fileOf('version https://git-lfs.example/v1'))).rejects.toMatchObject({
      hint: expect.stringContaining('git lfs pull'),
    });
    await expect(readFmuFile(scratch())).rejects.toThrow('is not a file');
    await expect(readFmuFile(join(scratch(), 'b.fmu'))).rejects.toThrow('there is no file');
  });
});
