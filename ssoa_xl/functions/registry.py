"""The one list of worksheet functions. Every host's wrappers and all help are made from it."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

Result: TypeAlias = list[list[float | str]]
_F = TypeVar("_F", bound=Callable[..., float | Result])


@dataclass(frozen=True)
class Argument:
    name: str
    help: str
    optional: bool


@dataclass(frozen=True)
class Function:
    """`summary` and `details` are the first paragraph of the docstring, and the rest."""

    name: str
    summary: str
    details: str
    example: str
    arguments: tuple[Argument, ...]
    compute: Callable[..., float | Result]

    @property
    def usage(self) -> str:
        names = (f"[{argument.name}]" if argument.optional else argument.name for argument in self.arguments)
        return f"{self.name}({', '.join(names)})"

    def shown(self, values: Sequence[Any]) -> Result:
        """What the formula's cells show: the result, or else what is wrong."""
        try:
            result = self.compute(*values)
        except ValueError as error:
            return [[f"#{self.name}! {error}"]]
        return result if isinstance(result, list) else [[result]]


FUNCTIONS: dict[str, Function] = {}


def worksheet_function(example: str, **help_by_argument: str) -> Callable[[_F], _F]:
    """Register a function. `example` is what stands between the brackets of a typical formula."""

    def register(compute: _F) -> _F:
        name = compute.__name__
        summary, _, details = inspect.cleandoc(compute.__doc__ or "").partition("\n\n")
        arguments = tuple(
            Argument(parameter.name, help_by_argument[parameter.name], parameter.default is None)
            for parameter in inspect.signature(compute).parameters.values()
        )
        FUNCTIONS[name] = Function(
            name, summary, " ".join(details.split()), f"={name}({example})", arguments, compute
        )
        return compute

    return register
