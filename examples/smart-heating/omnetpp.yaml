# Step 3 with OMNeT++ in the place of ns-3.
extends: networked.yaml
models:
  network:
    plugin: omnetpp
    ini: omnetpp/omnetpp.ini
    parameters: { '*.bitErrorRate': 0 }
