"""Port names of the form DOMAIN.ID.ATTRIBUTE, where DOMAIN is one of TraCI's and the id may hold dots."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Mapping
from typing import TypeVar

import libsumo

from simgate import InputError

Entry = TypeVar("Entry")


def resolve(name: str, kind: str, table: Mapping[str, Mapping[str, Entry]], others: Iterable[str]) -> tuple[str, Entry]:
    """The id in a port's name, and the table's entry for its domain and attribute."""
    domain, _, rest = name.partition(".")
    identifier, _, attribute = rest.rpartition(".")
    problem = f'there is no {kind} "{name}"'
    if domain not in table or not identifier:
        hint = f"The {kind}s are {', '.join(others)} and DOMAIN.ID.ATTRIBUTE, for the domains {', '.join(table)}."
        raise InputError(problem, hint=hint)
    if attribute not in table[domain]:
        raise InputError(problem, hint=f"The {kind}s of {domain} are {', '.join(table[domain])}.")
    # Vehicles come and go.
    if domain != "vehicle" and identifier not in (known := getattr(libsumo, domain).getIDList()):
        nearest = difflib.get_close_matches(identifier, known, n=1, cutoff=0)
        hint = f'Did you mean "{nearest[0]}"?' if nearest else "It has none at all."
        raise InputError(f'{problem}: SUMO has no {domain} "{identifier}"', hint=hint)
    return identifier, table[domain][attribute]
