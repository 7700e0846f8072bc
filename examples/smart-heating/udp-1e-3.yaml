# Step 3 over UDP, with one bit in 1,000 flipped.
extends: networked.yaml
models:
  network:
    parameters: { protocol: udp, bitErrorRate: 1e-3 }
record:
  - network.statistics
