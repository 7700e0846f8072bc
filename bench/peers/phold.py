"""The process of bench/models/phold.ts, for peers to wrap. Arguments: STOP PROCESSES TOKENS LONGEST_HOLD."""

import heapq
import sys

from measurement import report

STOP, PROCESSES, TOKENS, LONGEST_HOLD = map(int, sys.argv[1:5])
NEIGHBOURS = (1, 37, 411, 3571)
MASK = 0x3FFFFFFF


class Process:
    def __init__(self, index: int) -> None:
        self.neighbours = [(index + step) % PROCESSES for step in NEIGHBOURS]
        self.held: list[tuple[int, int]] = []
        self.hops = self.checksum = 0
        if index < TOKENS:
            self.arrive(0, index)

    def arrive(self, time: int, token: int) -> None:
        token = (token * 1103515245 + 12345) & MASK
        heapq.heappush(self.held, (time + 1 + (token >> 8) % LONGEST_HOLD, token))

    def next_time(self) -> int:
        """Just past the stop if nothing is due."""
        return min(self.held[0][0], STOP + 1) if self.held else STOP + 1

    def depart(self, time: int) -> list[tuple[int, int]]:
        """The neighbour and the token of each hop that is due."""
        leaving = []
        while self.next_time() <= min(time, STOP):
            token = heapq.heappop(self.held)[1]
            self.hops += 1
            self.checksum += token
            leaving.append((self.neighbours[token >> 28], token))
        return leaving


def report_hops(seconds: float, processes: list[Process]) -> None:
    hops = sum(process.hops for process in processes)
    report(seconds, hops, [hops, sum(process.checksum for process in processes) & MASK])
