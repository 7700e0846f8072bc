/** Points are [steps, error]. Every panel has the same series. */
export interface Panel {
  title: string;
  series: { name: string; points: [number, number][] }[];
}

const COLOURS = ['#6b7280', '#0072b2', '#e69f00', '#009e73'];
const [WIDTH, HEIGHT, LEFT, TOP, GAP] = [340, 260, 60, 30, 70];
/** Powers of ten. */
const [STEPS, ERRORS] = [
  [2, 4.5],
  [-8, 1],
];

const share = (power: number, [least, most]: number[]): number => (power - least) / (most - least);
const xOf = (power: number): string => (WIDTH * share(power, STEPS)).toFixed(1);
const yOf = (power: number): string => (HEIGHT * (1 - share(power, ERRORS))).toFixed(1);

const label = (x: number | string, y: number | string, anchor: string, text: string): string =>
  `<text x="${x}" y="${y}" text-anchor="${anchor}">${text}</text>`;

function drawPanel({ title, series }: Panel, place: number): string[] {
  const grid = [
    ...[2, 3, 4].flatMap((power) => [
      `<path d="M${xOf(power)} 0V${HEIGHT}" stroke="#ddd"/>`,
      label(xOf(power), HEIGHT + 16, 'middle', (10 ** power).toLocaleString('en-US')),
    ]),
    ...[-8, -6, -4, -2, 0].flatMap((power) => [
      `<path d="M0 ${yOf(power)}H${WIDTH}" stroke="#ddd"/>`,
      label(-6, Number(yOf(power)) + 4, 'end', power === 0 ? '1' : `1e${power}`),
    ]),
  ];
  const curves = series.flatMap(({ points }, i) => {
    const spots = points.map(([steps, error]) => [xOf(Math.log10(steps)), yOf(Math.log10(error))]);
    const dots = spots.map(([x, y]) => `<circle cx="${x}" cy="${y}" r="3" fill="${COLOURS[i]}"/>`);
    return [`<polyline points="${spots.join(' ')}" fill="none" stroke="${COLOURS[i]}" stroke-width="2"/>`, ...dots];
  });
  return [
    `<g transform="translate(${LEFT + place * (WIDTH + GAP)} ${TOP})">`,
    ...grid,
    ...curves,
    label(WIDTH / 2, -12, 'middle', `${title}: error`),
    label(WIDTH / 2, HEIGHT + 34, 'middle', 'calls of doStep'),
    '</g>',
  ];
}

/** Error against steps, on logarithmic axes, as SVG. */
export function drawPlot(panels: readonly Panel[]): string {
  const [width, height] = [LEFT + panels.length * (WIDTH + GAP) - GAP / 2, TOP + HEIGHT + 76];
  let x = LEFT;
  const legend = panels[0].series.flatMap(({ name }, i) => {
    const entry = [
      `<circle cx="${x}" cy="${height - 18}" r="5" fill="${COLOURS[i]}"/>`,
      label(x + 10, height - 14, 'start', name),
    ];
    x += 40 + 7 * name.length;
    return entry;
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="sans-serif" font-size="13">`,
    `<rect width="${width}" height="${height}" fill="white"/>`,
    ...panels.flatMap(drawPanel),
    ...legend,
    '</svg>\n',
  ].join('\n');
}
