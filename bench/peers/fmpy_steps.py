"""One FMU in FMPy, with two outputs kept in memory: STEPS FMU."""

import shutil
import sys
import time

import fmpy
from measurement import STEP, report

steps, file = int(sys.argv[1]), sys.argv[2]
description, folder = fmpy.read_model_description(file), fmpy.extract(file)
began = time.perf_counter()
rows = fmpy.simulate_fmu(
    folder,
    model_description=description,
    fmi_type="CoSimulation",
    stop_time=steps * STEP,
    output_interval=STEP,
    output=["x0", "x1"],
)
report(time.perf_counter() - began, steps, [rows["x0"][-1], rows["x1"][-1]])
shutil.rmtree(folder)
