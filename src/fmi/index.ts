// Reading and calling FMUs, with no simulation policy. The FMU plugin, SSP and `inspect` stand on this.
export { readFmuFile, type FmuFile } from './archive/fmu-file.js';
export { withArchive } from './archive/zip.js';
export { withContinuous } from './description/continuous.js';
export { timeUnitOf } from './description/time-unit.js';
export type * from './description/types.js';
export { isNumeric, shapeOf, takesStartValue } from './description/variables.js';
export { parseXml, type XmlElement } from './description/xml.js';
export { candidateLibraries, needsWine } from './instance/binary.js';
export * from './instance/instance.js';
export { openFmu } from './instance/open.js';
export { serveFmu } from './remote/serve.js';
export { otherValues, testReplay, type ReplayResult } from './instance/replay.js';
export { toElements, toScalar } from './instance/values.js';
