"""PHOLD in HELICS: a federate and a thread for each process, on one in-process core, its quickest transport."""

import threading
import time

import helics
from phold import PROCESSES, STOP, Process, report_hops

processes = [Process(i) for i in range(PROCESSES)]
ready = threading.Barrier(PROCESSES + 1)
federates, endpoints = [], []
for i in range(PROCESSES):
    info = helics.helicsCreateFederateInfo()
    helics.helicsFederateInfoSetCoreTypeFromString(info, "inproc")
    helics.helicsFederateInfoSetCoreName(info, "phold")
    helics.helicsFederateInfoSetCoreInitString(info, f"--federates={PROCESSES} --autobroker")
    federates.append(helics.helicsCreateMessageFederate(f"p{i}", info))
    # Every hold is at least 1 s, so a hop can be announced half a second ahead: the lookahead.
    helics.helicsFederateSetTimeProperty(federates[i], helics.HELICS_PROPERTY_TIME_OUTPUT_DELAY, 0.5)
    endpoints.append(helics.helicsFederateRegisterGlobalTargetedEndpoint(federates[i], f"in{i}", ""))
for process, endpoint in zip(processes, endpoints, strict=True):
    for neighbour in set(process.neighbours):
        helics.helicsEndpointAddDestinationTarget(endpoint, f"in{neighbour}")


def drive(index: int) -> None:
    process, federate, endpoint = processes[index], federates[index], endpoints[index]
    helics.helicsFederateEnterExecutingMode(federate)
    ready.wait()
    now = 0.0
    while now < STOP:
        now = helics.helicsFederateRequestTime(federate, process.next_time() - 0.5)
        while helics.helicsEndpointHasMessage(endpoint):
            message = helics.helicsEndpointGetMessage(endpoint)
            process.arrive(round(message.time), int(message.data))
        for neighbour, token in process.depart(int(now + 0.5)):
            helics.helicsEndpointSendBytesTo(endpoint, str(token).encode(), f"in{neighbour}")
    helics.helicsFederateDisconnect(federate)


threads = [threading.Thread(target=drive, args=(i,)) for i in range(PROCESSES)]
for thread in threads:
    thread.start()
ready.wait()
began = time.perf_counter()
for thread in threads:
    thread.join()
report_hops(time.perf_counter() - began, processes)
