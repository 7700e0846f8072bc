"""Prints the highest voltages of examples/smart-grid with no loss, from a plain loop. Run it in that folder."""

import csv
import json
import math
import runpy
import sys
from pathlib import Path

import numpy
import pandapower

net = runpy.run_path("feeder.py")["net"]
houses = list(csv.DictReader(Path("houses.csv").read_text().splitlines()))
peak, conductance = (numpy.array([float(h[name]) for h in houses]) for name in ("panels.peak", "heating.conductance"))
temperature, share, highest = numpy.full(8, 19.5), 1, []
for step in range(int(sys.argv[1])):
    hour = 7 + step / 20
    sun, outside = 900 * math.sin(math.pi * (hour - 6) / 12), 3 + 5 * math.cos(math.pi * (hour - 14) / 12)
    net.load["p_mw"] = 1500 * (21 - temperature) / 1e6
    net.sgen["p_mw"] = share * peak * sun / 1e6
    pandapower.runpp(net, numba=False)
    highest.append(net.res_bus.vm_pu.max())
    share = min(1, share + 10 * (1.045 - highest[-1]))
    # Within the thermostat's band a house is linear, and decays toward a balance.
    balance = (4500 * 21 + 4 * sun + conductance * outside) / (4500 + conductance)
    temperature = balance + (temperature - balance) * numpy.exp(-180 * (4500 + conductance) / 1e7)
    assert all(abs(temperature - 20) < 1)
print(json.dumps(highest))
