"""The rules that keep any option from being ignored."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from automata.support.errors import OptionError
from automata.support.integers import in_words


@dataclass(frozen=True)
class Given:
    """The ``names`` of the options that the user gave. ``spelt`` writes a name as the user would.

    >>> Given({"rows", "slots"}, "--{}".format).apart("rows", "slots")
    Traceback (most recent call last):
    automata.support.errors.OptionError: --slots does not go with --rows. Leave one of them out.
    """

    names: Collection[str]
    spelt: Callable[[str], str] = str

    def among(self, *names: str) -> list[str]:
        """Those of these options that were given."""
        return [name for name in names if name in self.names]

    def one_of(self, *names: str) -> str:
        """The one of these options that was given."""
        given = self.among(*names)
        if not given:
            raise OptionError(f"Give one of {self._listed(names, 'or')}.")
        if len(given) > 1:
            raise OptionError(f"Give only one of {self._listed(given, 'and')}.")
        return given[0]

    def apart(self, name: str, *others: str) -> None:
        """Refuse the options that would have no effect beside this one."""
        clashing = self.among(*others)
        if name in self.names and clashing:
            raise OptionError(f"{self.spelt(clashing[0])} does not go with {self.spelt(name)}. Leave one of them out.")

    def needs(self, name: str, other: str) -> None:
        """Refuse an option that has no effect without the other."""
        if name in self.names and other not in self.names:
            raise OptionError(
                f"{self.spelt(name)} has an effect only with {self.spelt(other)}. Add that, or leave it out."
            )

    def _listed(self, names: Collection[str], conjunction: str) -> str:
        return in_words(list(map(self.spelt, names)), conjunction)
