"""The command line's flags for how a table is read."""

import argparse

from umrap_app.cli.flag_type import flag_type
from umrap_core.tables.options import ImportOptions, parse_rows

_DECIMAL_MARKS = {".": ".", "point": ".", ",": ",", "comma": ","}


def add_import_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading the table").add_argument
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add(
        "--column",
        action="append",
        type=_target_pair,
        metavar="HEADER=COLUMN",
        help="read a header as a column, such as Life=mtbf, Train=part_of or Cost=ignore; repeat it for more",
    )
    add(
        "--unit",
        action="append",
        type=_target_pair,
        metavar="HEADER=UNIT",
        help="the unit of a header or a column, such as mtbf=years or failure_rate=FIT",
    )
    add(
        "--rows",
        type=flag_type(parse_rows),
        metavar="LIST",
        help="keep only these rows, as the file counts them, such as 2-10,15",
    )
    add(
        "--where",
        action="append",
        type=_value_pair,
        metavar="HEADER=VALUE",
        help="keep only rows with this value; repeat a header to allow several values",
    )
    add(
        "--shared",
        action="append",
        metavar="NAME",
        help="a name that stands in several groups, and is one piece of equipment; repeat it for more",
    )
    add("--drop-unusable", action="store_true", help="leave out rows that cannot be used, and list them")
    add(
        "--decimal", choices=_DECIMAL_MARKS, metavar="point|comma", help="the decimal mark, where numbers leave it open"
    )
    add("--encoding", metavar="NAME", help="the encoding of a text file, such as cp1252")


def import_options(args: argparse.Namespace) -> ImportOptions:
    return ImportOptions(
        sheet=args.sheet,
        columns=tuple(args.column or ()),
        units=tuple(args.unit or ()),
        rows=args.rows,
        where=tuple(args.where or ()),
        shared=tuple(args.shared or ()),
        drop_unusable=args.drop_unusable,
        decimal=_DECIMAL_MARKS.get(args.decimal),
        encoding=args.encoding,
    )


def _target_pair(text: str) -> tuple[str, str]:
    """Split at the last equals sign, since a header may hold one, and a column or a unit never does."""
    return _pair(*text.rpartition("="), text)


def _value_pair(text: str) -> tuple[str, str]:
    return _pair(*text.partition("="), text)


def _pair(header: str, equals: str, value: str, text: str) -> tuple[str, str]:
    if not (equals and header.strip()):
        raise argparse.ArgumentTypeError(f"{text!r} needs a header, an equals sign and a value")
    return header.strip(), value.strip()
