import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../support/tools.js';

const inFolder = (folder) =>
  readdirSync(join(root, folder), { recursive: true })
    .filter((file) => file.endsWith('.md'))
    .map((file) => join(folder, file));
const pages = ['README.md', ...inFolder('docs'), ...inFolder('examples')];
const read = (path) => readFileSync(join(root, path), 'utf8');
const prose = (page) => read(page).replace(/^```.*?^```/gms, '');
const anchorsOf = (page) =>
  [...prose(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test.each(pages)('the links of %s lead somewhere', (page) => {
  const broken = [...prose(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(join(root, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test('the README lists every page', () => {
  expect(inFolder('docs').filter((page) => !read('README.md').includes(`(${page})`))).toEqual([]);
});

test('the guide to mixing lists its files as they are', () => {
  const listings = [...read('docs/mixing.md').matchAll(/\]\(\.\.\/(examples\/\S+)\):\n\n```\w+\n(.*?)```/gs)];
  expect(listings).toHaveLength(3);
  for (const [, path, text] of listings) expect(text, path).toBe(read(path));
});
