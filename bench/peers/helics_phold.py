"""PHOLD in HELICS: a federate and a thread for each process, on one in-process core, its quickest transport."""

import threading
import time

import helics
from phold import LONGEST_HOLD, PROCESSES, STOP, Process, report_hops

processes = [Process(i) for i in range(PROCESSES)]
ready = threading.Barrier(PROCESSES + 1)
federates, inboxes, outboxes = [], [], {}
for i in range(PROCESSES):
    info = helics.helicsCreateFederateInfo()
    helics.helicsFederateInfoSetCoreTypeFromString(info, "inproc")
    helics.helicsFederateInfoSetCoreName(info, "phold")
    helics.helicsFederateInfoSetCoreInitString(info, f"--federates={PROCESSES} --autobroker")
    helics.helicsFederateInfoSetFlagOption(info, helics.HELICS_FLAG_UNINTERRUPTIBLE, LONGEST_HOLD == 1)
    federates.append(helics.helicsCreateMessageFederate(f"p{i}", info))
    inboxes.append(helics.helicsFederateRegisterGlobalTargetedEndpoint(federates[i], f"in{i}", ""))
for i, process in enumerate(processes):
    for neighbour in set(process.neighbours):
        outbox = helics.helicsFederateRegisterGlobalTargetedEndpoint(federates[i], f"from{i}to{neighbour}", "")
        helics.helicsEndpointAddDestinationTarget(outbox, f"in{neighbour}")
        outboxes[i, neighbour] = outbox


def drive(index: int) -> None:
    process, federate, inbox = processes[index], federates[index], inboxes[index]
    helics.helicsFederateEnterExecutingMode(federate)
    ready.wait()
    now = 0.0
    while now <= STOP:
        # With no token, it would ask for the stop. HELICS 3.6.1 may grant that on the old word of a partner that has
        # yet to see the token just sent, and the token is then lost. Where every hold is 1, it asks for each time.
        now = helics.helicsFederateRequestTime(federate, now + 1 if LONGEST_HOLD == 1 else process.next_time())
        while helics.helicsEndpointHasMessage(inbox):
            message = helics.helicsEndpointGetMessage(inbox)
            process.arrive(round(message.time), int(message.data))
        for neighbour, token in process.depart(int(now)):
            helics.helicsEndpointSendBytes(outboxes[index, neighbour], str(token).encode())
    helics.helicsFederateDisconnect(federate)


threads = [threading.Thread(target=drive, args=(i,)) for i in range(PROCESSES)]
for thread in threads:
    thread.start()
ready.wait()
began = time.perf_counter()
for thread in threads:
    thread.join()
report_hops(time.perf_counter() - began, processes)
