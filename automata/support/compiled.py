"""Kernels: loops that numba compiles for this processor, and the rule for when to use them.

Kernels live in modules of their own. Importing such a module imports numba, which takes about half a
second and 100 MB, so a caller asks `worth_compiling` first and imports the module only then.

Python does not see Ctrl-C while a kernel runs, so each call must do a bounded piece of the work.
"""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])

_IMPORT_SECONDS = 0.45
_LOAD_SECONDS = 0.02


def worth_compiling(seconds_saved: float) -> bool:
    """Whether a kernel that saves this much time repays the cost of loading it.

    The few seconds of the first compilation are not charged, since its result is kept on disk.
    """
    return seconds_saved > (_LOAD_SECONDS if "numba" in sys.modules else _IMPORT_SECONDS) and not _is_switched_off()


def _is_switched_off() -> bool:
    """Whether numba has been told not to compile. The kernels cannot run as Python, so their plain twins serve."""
    if "numba" not in sys.modules and not os.path.exists(".numba_config.yaml"):
        return os.environ.get("NUMBA_DISABLE_JIT", "").strip() not in ("", "0")
    import numba

    return bool(numba.config.DISABLE_JIT)


def kernel(function: F) -> F:
    """Compile a function at its first call, and keep the result on disk if there is anywhere to write.

    The kernel releases the interpreter's lock, so threads can run it side by side. It checks neither
    indices nor divisors. numba notices a change only in the kernel's own file, so keep what it calls there.
    """
    import numba

    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    # With NUMBA_DISABLE_JIT the function stays as it was, and with no folder to write in numba refuses to cache.
    with suppress(AttributeError, RuntimeError, OSError):
        compiled.enable_caching()
        compiled._cache = _ForgivingCache(compiled._cache)
    return cast(F, compiled)


def inlined(function: F) -> F:
    """Compile a short function that only kernels call. It is kept on disk as part of them."""
    import numba

    return cast(F, numba.njit(error_model="numpy", forceinline=True, no_cpython_wrapper=True)(function))


class _ForgivingCache:
    """numba's cache, except that a damaged file or a full disk costs a compilation and not the job."""

    def __init__(self, cache: Any) -> None:
        self._cache = cache

    def __getattr__(self, name: str) -> Any:
        return getattr(self._cache, name)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            # numba's own method first imports all that it needs in order to compile, scipy's BLAS among it,
            # which nearly doubles the wait. Code that is compiled already needs only the runtime.
            with suppress(ImportError, AttributeError, TypeError):
                from numba.core.runtime import rtsys

                rtsys.initialize(context)
                return self._cache._load_overload(signature, context)
            return self._cache.load_overload(signature, context)
        except Exception:  # Unpickling a damaged file can raise anything.
            with suppress(OSError):
                self._cache.flush()
            return None

    def save_overload(self, *entry: Any) -> None:
        with suppress(Exception):
            self._cache.save_overload(*entry)
