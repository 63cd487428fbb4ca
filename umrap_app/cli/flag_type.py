"""Our parsers as the types of flags, so that argparse names the flag beside the cure."""

import argparse
from collections.abc import Callable
from typing import TypeVar

from umrap_core.errors import InputError

_Value = TypeVar("_Value")


def flag_type(parse: Callable[[str], _Value]) -> Callable[[str], _Value]:
    def checked(text: str) -> _Value:
        try:
            return parse(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return checked
