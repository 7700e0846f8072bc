"""A village street: eight houses along 480 m of overhead line, behind one transformer."""

import pandapower as pp

net = pp.create_empty_network()
medium = pp.create_bus(net, vn_kv=20, name="medium voltage")
previous = pp.create_bus(net, vn_kv=0.4, name="station")
pp.create_ext_grid(net, medium, vm_pu=1.02)
pp.create_transformer(net, medium, previous, "0.25 MVA 20/0.4 kV")

for number in range(1, 9):
    name = f"house{number}"
    bus = pp.create_bus(net, vn_kv=0.4, name=name)
    pp.create_line(net, previous, bus, length_km=0.06, std_type="48-AL1/8-ST1A 0.4")
    pp.create_load(net, bus, p_mw=0, name=name)
    pp.create_sgen(net, bus, p_mw=0, name=name)
    previous = bus
