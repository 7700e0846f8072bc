"""The building without control in FMPy, by CVODE, fed with the outside FMU's held samples: DAYS OUTSIDE BUILDING."""

import sys
import time

import fmpy
import numpy
from measurement import report

days, outside, building = int(sys.argv[1]), sys.argv[2], sys.argv[3]
stop, rooms = days * 86400, [f"T[{room}]" for room in range(1, 12)]
began = time.perf_counter()
weather = fmpy.simulate_fmu(outside, fmi_type="CoSimulation", stop_time=stop, output_interval=60)
# A repeated time is a jump, so each sample is held.
held: "numpy.ndarray" = numpy.empty(2 * len(weather) - 2, dtype=[("time", float), ("Tout", float)])
held["time"] = numpy.repeat(weather["time"], 2)[1:-1]
held["Tout"] = numpy.repeat(weather["temperature"][:-1], 2)
rows = fmpy.simulate_fmu(
    building,
    fmi_type="ModelExchange",
    stop_time=stop,
    output_interval=60,
    relative_tolerance=1e-10,
    input=held,
    output=rooms,
)
report(time.perf_counter() - began, days * 1440, [rows[room][-1] for room in rooms])
