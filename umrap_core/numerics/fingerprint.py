"""A hash of all that goes into a kernel: its code, the kernels that it calls, and the constants that any of them read.

It is taken from the loaded objects, as numba's input is. So comments, docstrings, line numbers and the rest of a file
do not count, nor does a file that changes on disk after it was imported.
"""

import dis
import hashlib
import inspect
from collections.abc import Callable, Iterable, Mapping
from enum import Enum
from functools import cache
from types import CodeType, FunctionType, ModuleType

import numpy as np
from numba import types


def fingerprint(function: Callable, *others: object) -> bytes:
    """`others` are whatever else decides the compiled code, such as its signature and the compiler's options."""
    describer = _Describer(_package_of(function))
    return hashlib.sha256(repr(describer.each((function, *others), ())).encode()).digest()


class _Describer:
    """Turns values into nested lists of text that are the same in every process."""

    def __init__(self, package: str) -> None:
        """Functions and classes of other packages are known by name alone."""
        self._package = package
        self._visited: set[object] = set()

    def each(self, values: Iterable[object], names: tuple[str, ...]) -> list[object]:
        return [self._describe(value, names) for value in values]

    def _describe(self, value: object, names: tuple[str, ...]) -> object:
        """`names` are those in the code that reads the value. Of a module, only they count."""
        if isinstance(value, ModuleType):
            return self._module(value, names)
        if isinstance(value, types.BaseTuple):  # as text, the type of a named tuple leaves out its fields
            return [str(value), self.each([getattr(value, "instance_class", None), *value.types], names)]
        if isinstance(value, types.Type):
            return str(value)
        if isinstance(value, np.ndarray):
            return [str(value.dtype), value.shape, value.strides, hashlib.sha256(value.tobytes()).hexdigest()]
        if isinstance(value, tuple | list):
            return [self._class(type(value)), self.each(value, names)]
        if isinstance(value, set | frozenset):
            return sorted(map(repr, self.each(value, names)))
        if isinstance(value, Mapping):
            return self.each(value.items(), names)
        if isinstance(value, type):
            return self._class(value)
        if callable(value):
            return self._function(inspect.unwrap(value))
        return repr(value)

    def _module(self, module: ModuleType, names: tuple[str, ...]) -> object:
        if module.__name__.partition(".")[0] != self._package or not self._is_new((module, names)):
            return module.__name__
        return self._read_from(vars(module), names)

    def _class(self, kind: type) -> object:
        members = [repr(member) for member in kind] if issubclass(kind, Enum) else []
        fields = getattr(kind, "_fields", ()), getattr(kind, "_field_defaults", {})
        return [kind.__module__, kind.__qualname__, members, fields]

    def _function(self, function: Callable) -> object:
        name = getattr(function, "__module__", ""), getattr(function, "__name__", type(function).__name__)
        if not (isinstance(function, FunctionType) and _package_of(function) == self._package):
            return name
        if not self._is_new(function):
            return name
        steps, names = _steps_and_names(function.__code__)
        enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
        given = self.each([function.__defaults__, function.__kwdefaults__, *enclosed], names)
        return [name, steps, given, self._read_from(function.__globals__, names)]

    def _read_from(self, namespace: Mapping[str, object], names: tuple[str, ...]) -> object:
        return [(name, self._describe(namespace[name], names)) for name in names if name in namespace]

    def _is_new(self, item: object) -> bool:
        is_new = item not in self._visited
        self._visited.add(item)
        return is_new


def _package_of(function: Callable) -> str:
    return function.__module__.partition(".")[0]


@cache
def _steps_and_names(code: CodeType) -> tuple[str, tuple[str, ...]]:
    """A hash of the instructions, and the globals and attributes that they name, inner functions included."""
    arguments = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    steps: list[object] = [arguments, code.co_exceptiontable]
    names = set(code.co_names)
    for instruction in dis.get_instructions(code):
        operand = code.co_consts[instruction.arg or 0] if instruction.opcode in dis.hasconst else instruction.argval
        if isinstance(operand, CodeType):
            operand, inner_names = _steps_and_names(operand)
            names.update(inner_names)
        elif isinstance(operand, frozenset):
            operand = sorted(map(repr, operand))
        steps.append((instruction.opname, operand))
    return hashlib.sha256(repr(steps).encode()).hexdigest(), tuple(sorted(names))
