import { HOUR, parseOffset, type Zone } from '../../calendar/index.js';

/** Hours ahead of UTC. Where a name has several meanings, the most common is first. */
const ABBREVIATIONS = new Map(
  Object.entries({
    ...{ WET: [0], WEST: [1], BST: [1], CET: [1], CEST: [2], MEZ: [1], MESZ: [2], EET: [2], EEST: [3], MSK: [3] },
    ...{ NST: [-3.5], NDT: [-2.5], AST: [-4, 3], ADT: [-3], EST: [-5], EDT: [-4], CST: [-6, 8], CDT: [-5] },
    ...{ MST: [-7], MDT: [-6], PST: [-8], PDT: [-7], AKST: [-9], AKDT: [-8], HST: [-10], BRT: [-3] },
    ...{ SAST: [2], IST: [5.5, 1, 2], SGT: [8], HKT: [8], JST: [9], KST: [9], NZST: [12], NZDT: [13] },
    ...{ AWST: [8], ACST: [9.5], ACDT: [10.5], AEST: [10], AEDT: [11] },
  }),
);

/** What +01:00, UTC or CEST may mean, in seconds; undefined for other text. */
export function offsetsNamed(text: string): number[] | undefined {
  const offset = parseOffset(text);
  return offset === undefined ? ABBREVIATIONS.get(text)?.map((hours) => hours * HOUR) : [offset];
}

/** The offset that the zone has in its winter. */
export function standardOffset(zone: Zone, year: number): number {
  return Math.min(...[0, 6].map((month) => zone.offsetAt(Date.UTC(year, month, 15) / 1000)));
}

/** The words of a heading that say on which clock the times are: UTC+1 in "Time (UTC+1)", CET in "time_cet". */
export function zoneInHeading(heading: string): string | undefined {
  const stated = /(?<![a-z])(?:(?:UTC|GMT)(?: ?[+−-]\d\d?(?::?\d\d)?)?(?![a-z])|[a-z]{4,}\/[a-z_/-]{3,})/gi;
  const found = heading.match(stated)?.find((text) => !text.includes('/') || REGION.test(text));
  if (found) return found;
  const words = heading.toUpperCase().split(/[^A-Z]+/);
  return words.find((word) => word === 'LST' || ABBREVIATIONS.has(word)) ?? /standard time/i.exec(heading)?.[0];
}

const REGION = /^(?:Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific)\//;
