"""A TraCI script with no simgate in it. It writes, as JSON, the [time, value] pairs that each port should have.

TraCI's calls go through libsumo, since SUMO's own server would listen on every address of the machine.
"""

import json
import sys
from collections import defaultdict

import libsumo as traci

ORDERS = {
    10: lambda: traci.vehicle.setSpeed("car.1", 5),
    15: lambda: traci.vehicle.setRoute("car.2", ["approach", "bypass", "exit"]),
    20: lambda: traci.vehicle.setSpeed("car.1", -1),
    25: lambda: traci.vehicle.add("bus", "detour", departSpeed="3"),
    30: lambda: traci.edge.setMaxSpeed("main.1#0", 10),
    35: lambda: (traci.route.add("trip", ["approach", "exit"]), traci.vehicle.add("van", "trip")),
    40: lambda: traci.vehicle.remove("car.5"),
    50: lambda: traci.trafficlight.setProgram("merge", "0"),
    100: lambda: traci.trafficlight.setRedYellowGreenState("merge", "rr"),
    110: lambda: traci.trafficlight.setProgram("merge", "quick"),
}

traci.start(["sumo", "-c", sys.argv[1], "--seed", "7"])
seen = defaultdict(list)
while (time := traci.simulation.getTime()) <= 150:
    values = {
        "vehicles": {
            name: [*traci.vehicle.getPosition(name), traci.vehicle.getSpeed(name)] for name in traci.vehicle.getIDList()
        },
        "arrived": list(traci.simulation.getArrivedIDList()) or None,
        "inductionloop.gate.passed": traci.inductionloop.getIntervalVehicleNumber("gate"),
        "lanearea.queue.jamLength": traci.lanearea.getJamLengthMeters("queue"),
        "trafficlight.merge.state": traci.trafficlight.getRedYellowGreenState("merge"),
        "edge.main.1#0.speed": traci.edge.getLastStepMeanSpeed("main.1#0"),
        "vehicle.bus.distance": traci.vehicle.getDistance("bus") if "bus" in traci.vehicle.getIDList() else None,
    }
    for port, value in values.items():
        if value is not None:
            seen[port].append([time, value])
    ORDERS.get(time, lambda: None)()
    traci.simulationStep()
traci.close()
with open(sys.argv[2], "w") as file:
    json.dump(seen, file)
