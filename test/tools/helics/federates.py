"""Plain HELICS federates, a thread each, and their broker on loopback. Prints what each one received.

The argument is a list of federations, which run one after another. Each has `federates`, and `guests` counts those
that join from outside: then the broker's address is printed first.
"""

import json
import os
import random
import socket
import sys
import threading
import time

import helics as h

JOINING = threading.Lock()


def start_broker(federates, options):
    while True:
        port = random.randrange(10000, 30000, 50)
        try:
            for offset in range(12):
                with socket.socket() as probe:
                    probe.bind(("127.0.0.1", port + offset))
        except OSError:
            continue
        arguments = f"-f {federates} --local_interface=tcp://127.0.0.1 --port={port} --portstart={port + 2} {options}"
        return h.helicsCreateBroker("zmq", f"broker{port}", arguments), f"tcp://127.0.0.1:{port}"


def join(spec, address):
    # Threads that open a core at once, or share one, may hang as they start.
    config = {**spec["config"], "broker": address, "force_new_core": True}
    with JOINING:
        return h.helicsCreateCombinationFederateFromConfig(json.dumps(config))


def play(spec, address, log):
    """At each of its `times`, and on each arrival if it `answers`, it sends a number made from all that it has seen."""
    fed = join(spec, address)
    pubs = [h.helicsFederateGetPublicationByIndex(fed, i) for i in range(h.helicsFederateGetPublicationCount(fed))]
    subs = [h.helicsFederateGetInputByIndex(fed, i) for i in range(h.helicsFederateGetInputCount(fed))]
    ends = [h.helicsFederateGetEndpointByIndex(fed, i) for i in range(h.helicsFederateGetEndpointCount(fed))]
    h.helicsFederateEnterInitializingMode(fed)
    for pub in pubs if "initial" in spec else ():
        h.helicsPublicationPublishDouble(pub, spec["initial"])
    h.helicsFederateEnterExecutingMode(fed)
    state, now, times = 1, 0.0, list(spec["times"])
    while now <= spec["stop"]:
        arrived = [h.helicsInputGetDouble(sub) for sub in subs if h.helicsInputIsUpdated(sub)]
        for end in ends:
            while h.helicsEndpointHasMessage(end):
                arrived.append(float(h.helicsMessageGetString(h.helicsEndpointGetMessage(end))))
        for value in arrived:
            log.append([round(now, 9), value])
            state = (state * 3 + value) % 1009
        is_due = bool(times) and times[0] <= now
        times = [later for later in times if later > now]
        if is_due or (arrived and spec.get("answers")):
            state += 1
            for pub in pubs:
                h.helicsPublicationPublishDouble(pub, state)
            for end in ends:
                destination = h.helicsEndpointGetDefaultDestination(end)
                h.helicsEndpointSendBytesToAt(end, str(state).encode(), destination, now + spec.get("delay", 0))
        if now == spec.get("failsAt"):
            h.helicsFederateGlobalError(fed, 9, "the transformer is on fire")
            return
        if now == spec.get("diesAt"):
            os._exit(9)
        if now == spec.get("stallsAt"):
            print("stalled", flush=True)
            time.sleep(spec["seconds"])
        if now == spec["stop"]:
            break
        now = h.helicsFederateRequestTime(fed, times[0] if times else spec["stop"] + 1)
    h.helicsFederateDisconnect(fed)


def mirror(spec, address, log):
    """Reads each subscription with the call named in its `info`, and publishes the same bytes again."""
    fed = join(spec, address)
    h.helicsFederateEnterExecutingMode(fed)
    h.helicsFederateRequestTime(fed, 1)
    for i in range(h.helicsFederateGetInputCount(fed)):
        sub = h.helicsFederateGetInputByIndex(fed, i)
        log.append(repr(getattr(h, "helicsInputGet" + h.helicsInputGetInfo(sub))(sub)))
        h.helicsPublicationPublishBytes(h.helicsFederateGetPublicationByIndex(fed, i), h.helicsInputGetBytes(sub))
    h.helicsFederateRequestTime(fed, spec["stop"])
    h.helicsFederateDisconnect(fed)


def guarded(spec, address, log):
    try:
        (mirror if spec.get("mirrors") else play)(spec, address, log)
    except h.HelicsException as error:
        log.append(str(error))


for federation in json.loads(sys.argv[1]):
    specs, guests = federation["federates"], federation.get("guests", 0)
    broker, address = start_broker(len(specs) + guests, federation.get("broker", ""))
    if guests:
        print("address", address, flush=True)
    logs = {spec["config"]["name"]: [] for spec in specs}
    threads = [threading.Thread(target=guarded, args=(spec, address, logs[spec["config"]["name"]])) for spec in specs]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    h.helicsBrokerWaitForDisconnect(broker, -1)
    print("logs", json.dumps(logs), flush=True)
