"""Choose sustainable suppliers and split orders among them.

The names here, and the worksheet functions in `ssoa_xl.functions`, are the public ones.
"""

from typing import TYPE_CHECKING, Any

from ssoa_xl.version import __version__

if TYPE_CHECKING:
    from ssoa_xl.api import Result, StudyError, explain, solve, what_if

__all__ = ["Result", "StudyError", "__version__", "explain", "solve", "what_if"]


def __getattr__(name: str) -> Any:
    # On demand, so that the command line and the worksheet functions start without pandas.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from ssoa_xl import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return __all__
