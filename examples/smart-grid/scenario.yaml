title: Packet loss and the voltage of a solar street
start: 2025-03-20 07:00
stop: 5h
timeZone: UTC
models:
  weather: { plugin: ts, module: ./weather.ts }
  house{1..8}: { plugin: group, file: house.yaml, parameterTable: houses.csv }
  grid: { plugin: pandapower, file: feeder.py, solver: { recycle: true } }
  network:
    plugin: ns3
    parameters: { rate: 100kbps, delay: 20ms, lossRate: 0 }
    links: [{ between: ['house{1..8}', station] }]
    flows:
      reading{1..8}: { from: 'house{1..8}', to: station }
      share{1..8}: { from: station, to: 'house{1..8}' }
  controller: { plugin: ts, module: ./controller.ts }
  street: { plugin: ts, module: ./street.ts, waitForInputs: true }
links:
  - { from: weather.outside, to: 'house{1..8}.outside' }
  - { from: weather.sun, to: 'house{1..8}.sun' }
  # W and kW become pandapower's MW.
  - { from: 'house{1..8}.demand', to: 'grid.load.house{1..8}.p_mw' }
  - { from: 'house{1..8}.solar', to: 'grid.sgen.house{1..8}.p_mw' }
  - { from: 'grid.bus.house{1..8}.vm_pu', to: 'house{1..8}.voltage' }
  - { from: grid.bus.vm_pu, to: street.voltages }
  # Readings and orders cross the network as UDP packets. An inverter takes a second to obey.
  - { from: 'house{1..8}.reading', to: 'network.reading{1..8}' }
  - { from: 'network.reading{1..8}', to: controller.readings, combine: record }
  - { from: controller.share, to: 'network.share{1..8}' }
  - { from: 'network.share{1..8}', to: 'house{1..8}.share', delay: 1s }
record: [street.highestVoltage, street.timeOverLimit, controller.share]
