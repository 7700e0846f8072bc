export { CELL_TYPES, type CellType } from './cells.js';
export { firstDateOf, readTableFile, type TableFile } from './file.js';
export type { Column } from './headings.js';
export { tableOptions, type TableOptions } from './options.js';
export { Playback } from './playback.js';
export { openTable, type Row, type Table, type Track } from './table.js';
