"""Two FMUs in a cycle, in a native engine that holds values: STEPS ENGINE SYSTEM. See bench/accuracy.ts."""

import json
import sys
import time
from collections.abc import Callable

from measurement import report

STEPS, ENGINE, SYSTEM = int(sys.argv[1]), sys.argv[2], json.loads(sys.argv[3])
STEP = SYSTEM["stop"] / STEPS
LINKS = [[*link["from"].split("."), *link["to"].split(".")] for link in SYSTEM["links"]]
WATCHED = [name.split(".") for name in SYSTEM["record"]]
BETWEEN_POINTS = STEPS // SYSTEM["points"]


def measure(step: Callable[[int], object], read: Callable[[str, str], float]) -> None:
    seconds, values = 0.0, []
    for _ in range(SYSTEM["points"]):
        began = time.perf_counter()
        step(BETWEEN_POINTS)
        seconds += time.perf_counter() - began
        values += [read(*name) for name in WATCHED]
    report(seconds, 1, values)


def run_ecos() -> None:
    from ecospy import EcosSimulation, EcosSimulationStructure

    with EcosSimulationStructure() as structure:
        for name, file in SYSTEM["files"].items():
            structure.add_model(name, file)
        for source, output, target, port in LINKS:
            structure.make_real_connection(f"{source}::{output}", f"{target}::{port}")
        with EcosSimulation(structure=structure, step_size=STEP) as simulation:
            simulation.init()
            measure(simulation.step, lambda model, name: simulation.get_real(f"{model}::{name}"))
            simulation.terminate()


def run_libcosim() -> None:
    from libcosimpy.CosimExecution import CosimExecution
    from libcosimpy.CosimObserver import CosimObserver
    from libcosimpy.CosimSlave import CosimLocalSlave

    execution = CosimExecution.from_step_size(step_size=round(STEP * 1e9))
    slaves = {name: CosimLocalSlave(fmu_path=file, instance_name=name) for name, file in SYSTEM["files"].items()}
    index = {name: execution.add_local_slave(slave) for name, slave in slaves.items()}
    reference = {(name, v.name.decode()): v.reference for name in index for v in execution.slave_variables(index[name])}
    for source, output, target, port in LINKS:
        execution.connect_real_variables(
            index[source], reference[source, output], index[target], reference[target, port]
        )
    observer = CosimObserver.create_last_value()
    execution.add_observer(observer)
    measure(
        lambda count: execution.step(step_count=count),
        lambda model, name: observer.last_real_values(index[model], [reference[model, name]])[0],
    )


run_ecos() if ENGINE == "ecospy" else run_libcosim()
