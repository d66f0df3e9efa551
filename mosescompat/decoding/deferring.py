"""Frozen dataclasses whose fields are built when they are first read."""

from typing import TYPE_CHECKING, Any, TypeVar

_Value = TypeVar("_Value", bound="Deferrable")


class _WithDict:
    pass


class Deferrable(_WithDict):
    """A base for a frozen dataclass. A field's default must come from a factory.

    A deferred instance compares, prints, copies and pickles as any other. Threads that read a new
    field at once may each build it, and get equal values.
    """

    __slots__ = ("_maker",)

    @classmethod
    def deferred(cls: type[_Value], maker: object) -> _Value:
        """`maker` has an attribute for each field."""
        value = object.__new__(cls)
        object.__setattr__(value, "_maker", maker)
        return value

    if not TYPE_CHECKING:  # which would take any misspelt name for a field

        def __getattr__(self, name: str) -> Any:
            if name not in self.__dataclass_fields__:
                return object.__getattribute__(self, name)  # raises the usual error
            return super().__dict__.setdefault(name, getattr(self._maker, name))

        @property
        def __dict__(self) -> dict[str, Any]:
            """With every field, for `vars`."""
            if hasattr(self, "_maker"):
                return {name: getattr(self, name) for name in self.__dataclass_fields__}
            return super().__dict__

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__
