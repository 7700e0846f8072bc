"""A small feeder with names as users give them: with spaces and dots, repeated, numeric and absent."""

import pandapower as pp

net = pp.create_empty_network()
source = pp.create_bus(net, 20, name="MV", index=40)
buses = [pp.create_bus(net, 0.4, name=name, index=i) for i, name in [(7, "St. Märgen 1"), (3, 7), (12, None)]]
pp.create_ext_grid(net, source)
pp.create_transformer(net, source, buses[0], "0.25 MVA 20/0.4 kV", name="station")
for near, far in zip(buses, buses[1:]):
    pp.create_line(net, near, far, 0.2, "NAYY 4x50 SE", name="cable")
pp.create_switch(net, buses[1], 1, "l", name="fuse")
pp.create_load(net, buses[1], 0.004, 0.001, name="House A")
pp.create_load(net, buses[2], 0.006, 0.002, name="House B ")
pp.create_sgen(net, buses[2], 0, name="pv")
