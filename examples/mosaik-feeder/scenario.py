"""The same scenario for mosaik itself. It writes mosaik.csv."""

import mosaik

START = "2025-06-21 08:00:00"
SIMULATORS = {
    "PV": {"python": "mosaik_csv:CSV"},
    "Houses": {"python": "householdsim.mosaik:HouseholdSim"},
    "Grid": {"python": "mosaik_components.pandapower:Simulator"},
    "Writer": {"python": "mosaik_csv_writer:CSVWriter"},
}

with mosaik.World(SIMULATORS) as world:
    panels = world.start("PV", sim_start=START, datafile="pv.csv").Data.create(2)
    houses = world.start("Houses").ResidentialLoads(sim_start=START, profile_file="houses.data", grid_name="feeder")
    grid = world.start("Grid", step_size=900).Grid(network_function="simple_four_bus_system")
    writer = world.start("Writer", start_date=START, output_file="mosaik.csv").CSVWriter()
    buses = [grid.children_dict[f"Bus-{i}"] for i in (2, 3)]
    for panel, bus in zip(panels, buses):
        world.connect(panel, bus, ("P", "P_gen[MW]"))
        world.connect(bus, writer, "Vm[pu]")
    for house in houses.children:
        world.connect(house, buses[1], ("P_out", "P_load[MW]"), transform=lambda watts: watts * 1e-6)
    world.run(until=4 * 3600 + 1)
