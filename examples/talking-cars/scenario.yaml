title: Cars that hear of a breakdown by radio
stop: 5min
models:
  roads: { plugin: sumo, file: roads.sumocfg }
  radio:
    plugin: ns3
    radios: [{ kind: wifi, standard: p, range: 300 }]
  drivers: { plugin: ts, module: drivers.ts }
links:
  - { from: roads.vehicles, to: radio.nodes }
  - { from: roads.vehicles, to: drivers.vehicles }
  - { from: drivers.send, to: radio.send }
  - { from: radio.received, to: drivers.received }
  - { from: drivers.routes, to: roads.routes }
record: [drivers.diverted, roads.edge.main.halting, roads.edge.bypass.count, radio.statistics]
