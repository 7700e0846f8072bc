"""Saves the feeder to the given file, and prints what pandapower alone gives for the steps on standard input."""

import json
import sys

import pandapower as pp
from feeder import net
from scipy.optimize import brentq

pp.to_json(net, sys.argv[1])
net = pp.from_json(sys.argv[1])
net.ext_grid.at[0, "vm_pu"] = 1.02


def far_voltage(q_mvar):
    net.sgen.at[0, "q_mvar"] = q_mvar
    pp.runpp(net, numba=False)
    return net.res_bus.vm_pu[12]


rows = []
for step in json.load(sys.stdin):
    net.load.at[0, "p_mw"] = step["a"] * 0.001
    net.sgen.at[0, "p_mw"] = step["pv"] * 0.001
    net.trafo.at[0, "tap_pos"] = step["tap"]
    with_droop = far_voltage(brentq(lambda q: q + 0.2 * (far_voltage(q) - 1), -0.05, 0.05, xtol=1e-12))
    far_voltage(0)
    rows.append(
        {
            "withDroop": with_droop,
            "bus.St. Märgen 1.vm_pu": net.res_bus.vm_pu[7],
            "bus.7.vm_pu": net.res_bus.vm_pu[3],
            "res_bus[12].va_degree": net.res_bus.va_degree[12],
            "line.loading_percent": net.res_line.loading_percent.tolist(),
            "ext_grid[0].p_mw": net.res_ext_grid.p_mw[0],
        }
    )
print(json.dumps(rows))
