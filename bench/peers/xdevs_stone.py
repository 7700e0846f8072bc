"""DEVStone in xdevs, with the model that ships with it: SIZE KIND."""

import sys
import time

from measurement import report
from xdevs.examples.devstone.devstone import DEVStone
from xdevs.sim import Coordinator

size, kind = int(sys.argv[1]), sys.argv[2]
sys.setrecursionlimit(10_000)
model = DEVStone("stone", kind, size, size, 0, 0, test=True)
coordinator = Coordinator(model)
coordinator.initialize()
began = time.perf_counter()
coordinator.simulate_time()
seconds = time.perf_counter() - began
report(seconds, model.n_internals + model.n_externals, [model.n_internals, model.n_externals])
