"""Who can know how soon an input may trigger it, which a step is told as `max_advance`.

With each bundle, a simulator promises not to step again before some tick. Promises are passed down chains of trigger
links. Around a loop they would feed on themselves, and other models make none.
"""

from __future__ import annotations

from collections import defaultdict
from typing import Any

from .links import Link


class Foresight:
    def __init__(self, notes: dict[str, Any], links: list[Link]) -> None:
        senders: dict[str, set[str]] = defaultdict(set)
        for link in links:
            if link.trigger:
                senders[link.to_model].add(link.from_model)
        blind = {link.to_model for link in links if link.trigger and not link.is_bundled}
        seers: dict[str, None] = {}
        while ready := [model for model in notes.keys() - blind - seers.keys() if senders[model] <= seers.keys()]:
            seers.update(dict.fromkeys(ready))
        self.seers = set(seers)
        """Those that get a promise over every trigger link."""
        self.listeners: set[str] = set()
        """Those of them that read max_advance, or lead to one that does."""
        promising: set[str] = set()
        for model in reversed(seers):
            if model in promising or notes[model]["readsMaxAdvance"]:
                self.listeners.add(model)
                promising |= senders[model]
