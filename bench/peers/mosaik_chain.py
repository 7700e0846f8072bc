"""Four simulators in mosaik, all in one Python process, its quickest placement: STEPS ENTITIES chain|ring."""

import asyncio
import sys
import time

import mosaik
from measurement import report

STEPS, ENTITIES = map(int, sys.argv[1:3])


async def main() -> None:
    async with mosaik.AsyncWorld({"Relay": {"python": "mosaik_relay:Relay"}}) as world:
        chain = [await (await world.start("Relay")).Relay.create(ENTITIES) for _ in range(4)]
        for senders, receivers in zip(chain, chain[1:]):
            for sender, receiver in zip(senders, receivers):
                world.connect(sender, receiver, ("y", "u"))
        if sys.argv[3] == "ring":
            world.connect(chain[-1][0], chain[0][-1], ("y", "u"), time_shifted=1, initial_data={"y": 0.0})
        began = time.perf_counter()
        await world.run(until=STEPS)
        seconds = time.perf_counter() - began
        last = await world.get_data(chain[-1][-1:], "y")
        report(seconds, 4 * STEPS, [data["y"] for data in last.values()])


asyncio.run(main())
