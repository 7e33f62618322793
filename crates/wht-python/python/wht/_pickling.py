"""Pickles are a stored format: the public name of a class, and plain values."""

import abc
from typing import Any


class Picklable(abc.ABC):
    """An object that its arguments define. It keeps its own attributes in slots, so that its
    `__dict__` has only what a user or a subclass has added."""

    __slots__ = ("__dict__", "__weakref__")

    @abc.abstractmethod
    def _arguments(self) -> dict[str, Any]:
        """Numbers, strings, bytes and None."""

    @abc.abstractmethod
    def _define(self, *args: Any, **arguments: Any) -> None:
        """Becomes the object that has these."""

    def __getstate__(self) -> dict[str, Any]:
        return self._arguments() | ({"attributes": dict(vars(self))} if vars(self) else {})

    def __setstate__(self, state: dict[str, Any]) -> None:
        arguments = dict(state)
        vars(self).update(arguments.pop("attributes", {}))
        self._define(**arguments)
