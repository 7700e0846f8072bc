# Step 3 with IEEE 802.15.4 in each building, in place of a link to every device.
extends: networked.yaml
models:
  network:
    links:
      - { between: ['router{1..2}', internet] }
      - { between: [control, internet], bitErrorRate: 0 }
    radios:
      - { kind: 802.15.4, nodes: [router1, 'thermometer1-{1..11}', 'heater1-{1..11}'] }
      - { kind: 802.15.4, nodes: [router2, 'thermometer2-{1..11}', 'heater2-{1..11}'] }
    # The buildings are too far apart to disturb each other, so each radio has a channel and an origin of its own.
    positions:
      router{1..2}: { x: 20, y: 0 }
      thermometer1-{1..11}: { x: 0, y: 3, dx: 4 }
      thermometer2-{1..11}: { x: 0, y: 3, dx: 4 }
      heater1-{1..11}: { x: 0, y: 6, dx: 4 }
      heater2-{1..11}: { x: 0, y: 6, dx: 4 }
record:
  - network.statistics
