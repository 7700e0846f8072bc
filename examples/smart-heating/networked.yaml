# Step 3: readings and orders cross an IP network in ns-3, over TCP.
extends: controlled.yaml
models:
  network:
    plugin: ns3
    parameters: { protocol: tcp, rate: 10Mbps, delay: 5ms, bitErrorRate: 0 }
    links:
      # Only the two lines from the buildings to the internet take the bit error rate above.
      - { between: ['router{1..2}', internet] }
      - { between: [control, internet], bitErrorRate: 0 }
      - { between: ['thermometer1-{1..11}', router1], delay: 1us, bitErrorRate: 0 }
      - { between: ['thermometer2-{1..11}', router2], delay: 1us, bitErrorRate: 0 }
      - { between: ['heater1-{1..11}', router1], delay: 1us, bitErrorRate: 0 }
      - { between: ['heater2-{1..11}', router2], delay: 1us, bitErrorRate: 0 }
    flows:
      temperature{1..2}-{1..11}: { from: 'thermometer{1..2}-{1..11}', to: control }
      power{1..2}-{1..11}: { from: 'heater{1..2}-{1..11}', to: control }
      blackout{1..2}-{1..11}: { from: control, to: 'heater{1..2}-{1..11}' }
unlink:
  - { from: 'building{1..2}.temperature[{1..11}]', to: 'controller{1..2}.temperature[{1..11}]' }
  - { from: 'building{1..2}.power[{1..11}]', to: 'controller{1..2}.power[{1..11}]' }
  - { from: 'controller{1..2}.blackout[{1..11}]', to: 'building{1..2}.blackout[{1..11}]' }
links:
  - { from: 'building{1..2}.temperature[{1..11}]', to: 'network.temperature{1..2}-{1..11}' }
  - { from: 'network.temperature{1..2}-{1..11}', to: 'controller{1..2}.temperature[{1..11}]' }
  - { from: 'building{1..2}.power[{1..11}]', to: 'network.power{1..2}-{1..11}' }
  - { from: 'network.power{1..2}-{1..11}', to: 'controller{1..2}.power[{1..11}]' }
  - { from: 'controller{1..2}.blackout[{1..11}]', to: 'network.blackout{1..2}-{1..11}' }
  - { from: 'network.blackout{1..2}-{1..11}', to: 'building{1..2}.blackout[{1..11}]' }
record:
  - network.blackout{1..2}-{1..11}
  - network.corrupt
