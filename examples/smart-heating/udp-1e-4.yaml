# Step 3 over UDP, with one bit in 10,000 flipped.
extends: networked.yaml
models:
  network:
    parameters: { protocol: udp, bitErrorRate: 1e-4 }
record:
  - network.statistics
