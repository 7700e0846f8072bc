"""A chain of 10 FMUs in the Ecos engine, with no Python in the loop: STEPS FMU."""

import sys
import time

from ecospy import EcosSimulation, EcosSimulationStructure
from measurement import STEP, report

steps, file = int(sys.argv[1]), sys.argv[2]
with EcosSimulationStructure() as structure:
    for i in range(10):
        structure.add_model(f"m{i}", file)
    for i in range(9):
        structure.make_real_connection(f"m{i}::x0", f"m{i + 1}::u")
    with EcosSimulation(structure=structure, step_size=STEP) as simulation:
        simulation.init()
        began = time.perf_counter()
        simulation.step(steps)
        report(time.perf_counter() - began, steps, [simulation.get_real(f"m9::{name}") for name in ("x0", "x1")])
        simulation.terminate()
