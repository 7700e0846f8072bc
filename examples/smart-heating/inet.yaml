# Step 3 with INET in the place of ns-3: the same nodes and links, over TCP.
extends: networked.yaml
models:
  network:
    plugin: omnetpp
    inet: true
    ini: inet/omnetpp.ini
    parameters: { '*.bitErrorRate': 0 }
