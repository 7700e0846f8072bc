export { DATE_PATTERN, formatMoment, midnightOf, parseMoment, secondsBetween, type Moment } from './moment.js';
export { inZone, timeZone } from './settings.js';
export { DAY, findZone, fixedZone, HOUR, instantsOf, parseOffset, type Zone } from './zone.js';
