stop: 4h
models:
  pv:
    plugin: mosaik
    simulator: mosaik_csv:CSV
    parameters: { sim_start: '2025-06-21 08:00:00', datafile: pv.csv }
    entities: [{ model: Data, count: 2 }]
  houses:
    plugin: mosaik
    simulator: householdsim.mosaik:HouseholdSim
    entities:
      - model: ResidentialLoads
        parameters: { sim_start: '2025-06-21 08:00:00', profile_file: houses.data, grid_name: feeder }
  grid:
    plugin: mosaik
    simulator: mosaik_components.pandapower:Simulator
    parameters: { step_size: 900 }
    entities: [{ model: Grid, parameters: { network_function: simple_four_bus_system } }]
links:
  - { from: 'pv.Data_{0..1}.P', to: 'grid.Bus-{2..3}.P_gen[MW]' }
  - { from: 'houses.House_{0..2}.P_out', to: 'grid.Bus-3.P_load[MW]', operations: [{ scale: 1e-6 }] }
record: ['grid.Bus-{2..3}.Vm[pu]']
