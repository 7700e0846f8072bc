"""A chain of 10 FMUs in libcosim, with no Python in the loop: STEPS FMU."""

import sys
import time

from libcosimpy.CosimExecution import CosimExecution
from libcosimpy.CosimObserver import CosimObserver
from libcosimpy.CosimSlave import CosimLocalSlave
from measurement import STEP, report

steps, file = int(sys.argv[1]), sys.argv[2]
execution = CosimExecution.from_step_size(step_size=round(STEP * 1e9))
slaves = [CosimLocalSlave(fmu_path=file, instance_name=f"m{i}") for i in range(10)]
indices = [execution.add_local_slave(slave) for slave in slaves]
references = {variable.name.decode(): variable.reference for variable in execution.slave_variables(indices[0])}
for source, target in zip(indices, indices[1:], strict=False):
    execution.connect_real_variables(source, references["x0"], target, references["u"])
began = time.perf_counter()
execution.step(step_count=steps - 1)
seconds = time.perf_counter() - began
# An observer reads every variable at every step, so it joins only for the last one.
observer = CosimObserver.create_last_value()
execution.add_observer(observer)
execution.step(step_count=1)
report(seconds, steps - 1, observer.last_real_values(indices[-1], [references["x0"], references["x1"]]))
