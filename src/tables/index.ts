export { CELL_TYPES, type CellType } from './cells.js';
export { firstDateOf, readTableFile, type TableFile } from './file.js';
export type { Column } from './headings.js';
export { tableOptions, type TableOptions } from './options.js';
export { Playback } from './playback.js';
export type { Row, Track } from './row.js';
export { openTable, type Table } from './table.js';
