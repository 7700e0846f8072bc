"""The scenario's links, as the host tells them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from simgate._values import decode

from .values import MISSING, as_written


@dataclass(frozen=True)
class Link:
    """devs.proto explains the fields."""

    id: int
    from_model: str
    from_port: str
    to_model: str
    to_port: str
    delay: int
    weak: bool
    early: bool
    combine: str
    initial: Any
    type: str
    persistent: bool
    trigger: bool
    bundle_port: int | None
    carrier: int
    """The id with which its values arrive: its own, or that of its bundle."""

    @staticmethod
    def read(message: Any) -> Link:
        is_bundled = message.HasField("bundle")
        return Link(
            id=message.id,
            from_model=message.from_model,
            from_port=message.from_port,
            to_model=message.to_model,
            to_port=message.to_port,
            delay=int(message.delay_ticks),
            weak=message.weak,
            early=message.early,
            combine=message.combine,
            initial=as_written(decode(message.initial)) if message.HasField("initial") else MISSING,
            type=message.type,
            persistent=message.persistent,
            trigger=message.trigger,
            bundle_port=message.bundle.port if is_bundled else None,
            carrier=message.bundle.link if is_bundled else message.id,
        )

    @property
    def is_bundled(self) -> bool:
        return self.bundle_port is not None

    def __str__(self) -> str:
        return f"{self.from_model}.{self.from_port} -> {self.to_model}.{self.to_port}"


def places_in_bundle(links: list[Link]) -> dict[str, int]:
    """A bundle holds a value for each output that its links leave from."""
    return {port: place for place, port in enumerate(dict.fromkeys(link.from_port for link in links))}
