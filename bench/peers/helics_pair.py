"""The pair of bench/models/follower.py as HELICS value federates, each in a process of its own: SIZE CORE_TYPE."""

import multiprocessing
import os
import socket
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import helics
from measurement import report

STEPS, CORE = int(sys.argv[1]), sys.argv[2]
GAINS = (1.0, 0.9999)


def follow(index: int, broker_address: str) -> tuple[float, float]:
    info = helics.helicsCreateFederateInfo()
    helics.helicsFederateInfoSetCoreTypeFromString(info, CORE)
    helics.helicsFederateInfoSetCoreInitString(info, f"--federates=1 --broker_address={broker_address}")
    helics.helicsFederateInfoSetTimeProperty(info, helics.HELICS_PROPERTY_TIME_PERIOD, 1)
    helics.helicsFederateInfoSetFlagOption(info, helics.HELICS_FLAG_UNINTERRUPTIBLE, True)
    federate = helics.helicsCreateValueFederate(f"m{index}", info)
    output = helics.helicsFederateRegisterGlobalTypePublication(federate, f"y{index}", "double", "")
    other = helics.helicsFederateRegisterSubscription(federate, f"y{1 - index}", "")
    helics.helicsInputSetDefaultDouble(other, 0)
    helics.helicsFederateEnterExecutingMode(federate)
    began = time.perf_counter()
    for step in range(STEPS):
        value = GAINS[index] * helics.helicsInputGetDouble(other) + 1
        helics.helicsPublicationPublishDouble(output, value)
        helics.helicsFederateRequestTime(federate, step + 1)
    seconds = time.perf_counter() - began
    helics.helicsFederateDisconnect(federate)
    helics.helicsCloseLibrary()
    return seconds, value


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as server:
        return int(server.getsockname()[1])


if __name__ == "__main__":
    place = "" if CORE == "ipc" else f"--local_interface=tcp://127.0.0.1 --port={free_port()}"
    broker = helics.helicsCreateBroker(CORE, f"pair{os.getpid()}", f"--federates=2 {place}")
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        seconds, values = zip(*pool.map(follow, (0, 1), [helics.helicsBrokerGetAddress(broker)] * 2))
    helics.helicsBrokerWaitForDisconnect(broker, -1)
    report(max(seconds), STEPS, values)
