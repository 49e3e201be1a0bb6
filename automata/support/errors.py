"""The errors that a caller may handle."""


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
