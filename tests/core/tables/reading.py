"""Short ways to read a table in a test."""

import io

import pytest
from openpyxl import Workbook

from tests.support import DATA
from umrap_core.errors import InputError
from umrap_core.model.distributions import median
from umrap_core.tables.read import ImportOptions, read_table


def sample(name):
    (path,) = (DATA / "tables").glob(f"*{name}.csv")
    return path.read_bytes()


def listed(name):
    return (DATA / "lists" / f"{name}.csv").read_bytes()


def read(text, **options):
    return read_table(text.encode() if isinstance(text, str) else text, ImportOptions(**options))


def system(text, **options):
    return read(text, **options).checked_system()


def refusal(text, **options):
    with pytest.raises(InputError) as error:
        system(text, **options)
    return str(error.value)


def notices(text, **options):
    return "\n".join(system(text, **options).notices)


def hours(text, **options):
    """Each unit's middle MTBF and MTTR, to 9 digits."""

    def middle(time, rate):
        return float(f"{median(time) if time else 1 / median(rate):.9g}")

    units = system(text, **options).components
    return [(middle(unit.mtbf, unit.failure_rate), middle(unit.mttr, unit.repair_rate)) for unit in units]


def answered(text, words, **options):
    """These options, with those of the first answer that holds these words, as the preview's button sets them."""
    answer = next(each for notice in read(text, **options).notices for each in notice.answers if words in str(each))
    columns = (*options.get("columns", ()), *answer.columns)
    return options | {"columns": columns, "units": answer.units, "shared": answer.shared}


def questions(text):
    return [notice for notice in read(text).notices if notice.answers]


def book_with(*rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    return book


def xlsx(book):
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
