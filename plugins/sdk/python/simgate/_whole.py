"""A float that can also count and index."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

LARGEST_EXACT_WHOLE_NUMBER = 2**53


def _as_ints(operation: Callable[[Any, Any], Any], *, is_reflected: bool = False) -> Callable[[Any, Any], Any]:
    def apply(self: float, other: Any) -> Any:
        if not isinstance(other, (int, float)):
            return NotImplemented
        mine = float(self) if _is_plain_float(other) else int(self)
        theirs = other if _is_plain_float(other) else int(other)
        return as_floats(operation(theirs, mine) if is_reflected else operation(mine, theirs))

    return apply


def _is_plain_float(value: object) -> bool:
    return isinstance(value, float) and not isinstance(value, WholeFloat)


def _both_ways(operation: Callable[[Any, Any], Any]) -> tuple[Callable[[Any, Any], Any], Callable[[Any, Any], Any]]:
    return _as_ints(operation), _as_ints(operation, is_reflected=True)


class WholeFloat(float):
    """A float, so that an array made from it holds fractions. Otherwise it acts as the int that it equals.

    `range(n - 1)`, `items[n % 3]` and `f"bus{n}"` work, since arithmetic with ints gives another of its kind.
    """

    __slots__ = ()

    __add__, __radd__ = _both_ways(operator.add)
    __sub__, __rsub__ = _both_ways(operator.sub)
    __mul__, __rmul__ = _both_ways(operator.mul)
    __floordiv__, __rfloordiv__ = _both_ways(operator.floordiv)
    __mod__, __rmod__ = _both_ways(operator.mod)
    __divmod__, __rdivmod__ = _both_ways(divmod)
    __and__, __rand__ = _both_ways(operator.and_)
    __or__, __ror__ = _both_ways(operator.or_)
    __xor__, __rxor__ = _both_ways(operator.xor)
    __lshift__, __rlshift__ = _both_ways(operator.lshift)
    __rshift__, __rrshift__ = _both_ways(operator.rshift)
    __rpow__ = _as_ints(operator.pow, is_reflected=True)  # type: ignore[assignment]

    def __pow__(self, exponent: Any, modulus: Any = None) -> Any:
        if modulus is None:
            return _as_ints(operator.pow)(self, exponent)
        return as_floats(pow(int(self), operator.index(exponent), operator.index(modulus)))

    def __index__(self) -> int:
        return int(self)

    def __neg__(self) -> WholeFloat:
        return WholeFloat(-int(self))

    def __pos__(self) -> WholeFloat:
        return self

    def __abs__(self) -> WholeFloat:
        return WholeFloat(abs(int(self)))

    def __invert__(self) -> WholeFloat:
        return WholeFloat(~int(self))

    def __repr__(self) -> str:
        return repr(int(self))

    def __format__(self, specification: str) -> str:
        try:
            return format(int(self), specification)
        except ValueError:
            return format(float(self), specification)

    def __getattr__(self, name: str) -> Any:
        return getattr(int(self), name)


def as_floats(value: Any) -> Any:
    """With a WholeFloat for each int that a float can hold, also inside lists and dicts."""
    if isinstance(value, int) and not isinstance(value, bool) and abs(value) <= LARGEST_EXACT_WHOLE_NUMBER:
        return WholeFloat(value)
    if isinstance(value, (list, tuple)):
        return type(value)(map(as_floats, value))
    if isinstance(value, dict):
        return {name: as_floats(field) for name, field in value.items()}
    return value
