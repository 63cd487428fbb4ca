"""Compiled kernels on disk. Whatever is stale, damaged or cannot be written costs a compilation and nothing more.

numba's own cache watches only the kernel's file, and keeps an index that a failed write, or two processes that write
at once, can leave pointing at the wrong code. Here each signature has one file, which vouches for itself.
"""

import hashlib
import pickle
import secrets
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core.caching import CompileResultCacheImpl, NullCache
from numba.core.serialize import dumps

from umrap_core.numerics.fingerprint import fingerprint

_TOOLS = (sys.version, numba.__version__, llvmlite.__version__, np.__version__)
_SEAL_BYTES = hashlib.sha256().digest_size


class KernelCache(NullCache):
    """A file holds a seal and then the code. The seal is a hash of that code and of all that it was compiled from."""

    def __init__(self, function: Callable, options: dict[str, Any]) -> None:
        """Raises RuntimeError if no folder can be written."""
        self._function, self._options = function, options
        self._numba = CompileResultCacheImpl(function)

    @property
    def cache_path(self) -> str:
        return self._numba.locator.get_cache_path()

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        try:
            stored = self._path(signature, context.codegen()).read_bytes()
        except OSError:
            return None
        seal, code = stored[:_SEAL_BYTES], stored[_SEAL_BYTES:]
        if seal != self._seal(signature, code):
            return None
        try:
            return self._numba.rebuild(context, pickle.loads(code))
        except (ImportError, AttributeError):  # a class that it names has since been moved
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if not self._numba.check_cachable(compiled):
            return
        code = dumps(self._numba.reduce(compiled))
        path = self._path(signature, compiled.codegen)
        draft = path.with_suffix(f".{secrets.token_hex(4)}")
        with suppress(OSError):
            try:
                self._numba.locator.ensure_cache_path()
                draft.write_bytes(self._seal(signature, code) + code)
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)

    def _path(self, signature: Any, codegen: Any) -> Path:
        """The sources are no part of the name, so new code takes the place of old."""
        variant = hashlib.sha256(repr((str(signature), codegen.magic_tuple(), _TOOLS)).encode()).hexdigest()[:16]
        module = self._function.__module__.rpartition(".")[2]
        return Path(self.cache_path) / f"{module}.{self._function.__name__}.{variant}.kernel"

    def _seal(self, signature: Any, code: bytes) -> bytes:
        return hashlib.sha256(fingerprint(self._function, signature, self._options) + code).digest()
