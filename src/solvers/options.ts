import * as z from 'zod';
import { positiveDuration } from '../protocol/schemas.js';
import { SOLVER_NAMES } from './types.js';

/** The keys of SolverOptions, to spread into a plugin's schema. */
export const solverOptions = {
  solver: z.enum(SOLVER_NAMES).optional(),
  tolerance: z.number().positive().lt(1).optional(),
  quantum: z.number().positive().optional(),
  relativeQuantum: z.number().nonnegative().lt(1).optional(),
  maxStep: positiveDuration.optional(),
  checkSteps: z.boolean().optional(),
};
