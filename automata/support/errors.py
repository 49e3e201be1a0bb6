"""The errors that a caller may handle."""

from collections.abc import Iterator
from contextlib import contextmanager


class AutomataError(Exception):
    """The root of every error that this package raises on purpose."""


class InputError(AutomataError, ValueError):
    """The input is mistaken. The message names the cause and the mend."""


class LimitError(AutomataError):
    """The work would pass a limit. The message names the option that raises it."""


class CertificateError(AutomataError):
    """A certificate does not prove its claim. The message gives the reason."""


class OptionError(InputError):
    """Options that do not go together, whatever their values. The command line prints its usage before it."""


@contextmanager
def errors_at(place: str) -> Iterator[None]:
    """Put a place, such as "tiles.txt, line 3: " or "At m = 2: ", in front of any complaint about the input."""
    try:
        yield
    except InputError as error:
        if not place:
            raise
        raise InputError(f"{place}{error}") from None
