"""Telling that memory has run out. It imports no library, since loading one may be what fails."""

import errno

OUT_OF_MEMORY = "UMRAP ran out of memory. Narrow min and max, use fewer options, or give it more memory."
_SIGNS = (
    "can't start new thread",  # for want of room for its stack
    "failed to map segment",  # of a library that is being loaded
    "cannot allocate memory",
    "paging file is too small",
)


def is_out_of_memory(error: BaseException | None) -> bool:
    """Python raises MemoryError only for its own objects. Libraries also wrap one error in another."""
    if error is None:
        return False
    if isinstance(error, MemoryError) or (isinstance(error, OSError) and error.errno == errno.ENOMEM):
        return True
    if isinstance(error, RuntimeError | ImportError | OSError) and any(sign in str(error).lower() for sign in _SIGNS):
        return True
    return is_out_of_memory(error.__cause__ or error.__context__)
