"""The commands and their flags."""

import argparse
from pathlib import Path

from umrap_app.cli.flag_type import flag_type
from umrap_app.cli.import_flags import add_import_flags
from umrap_app.services.typed_input import parse_amount, parse_availability
from umrap_core.errors import InputError
from umrap_core.model.settings import METHODS, Settings
from umrap_core.model.system import COUNTS
from umrap_core.version import __version__

_TABLE_HELP = "a table (CSV, TSV, xlsx, Markdown), a study (JSON), or an example such as example:paper"


def command_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="umrap", description="How many units of each subsystem to buy.")
    parser.add_argument("--version", action="version", version=f"umrap {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        # Were abbreviations allowed, a new flag could break a script that uses one.
        return commands.add_parser(name, help=summary, description=f"{summary.capitalize()}.", allow_abbrev=False)

    add = command("dashboard", "open the dashboard in a browser").add_argument
    add("--port", type=int, metavar="N", help="default: 8501, or the next that is free")
    add("--address", default="127.0.0.1", metavar="A", help="default: 127.0.0.1, this machine only. There is no login")
    add("--allow-host", action="append", metavar="NAME", help="a host name under which others reach the server")
    _add_solve_flags(command("solve", "find the efficient designs of one or more systems"))
    evaluate = command("evaluate", "work out the availability and cost of one design")
    evaluate.add_argument("table", metavar="TABLE", help=_TABLE_HELP)
    evaluate.add_argument("--design", required=True, help="unit counts in the order of the table, such as 6,6,5,4,3,6")
    evaluate.add_argument("--out", type=Path, metavar="FILE", help="write it as CSV, or as a workbook (.xlsx)")
    _add_cost_flags(evaluate)
    _add_demand_flags(evaluate)
    add_import_flags(evaluate)
    return parser


def _add_solve_flags(solve: argparse.ArgumentParser) -> None:
    """A flag that is not given is None, so that a study's own value stands. Most are named after their field."""
    solve.add_argument("tables", nargs="+", metavar="TABLE", help=_TABLE_HELP)
    amount = flag_type(parse_amount)
    add = solve.add_argument_group("requirements").add_argument
    add(
        "--min-availability",
        dest="max_unavailability",
        type=flag_type(parse_availability),
        metavar="A",
        help="such as 0.9993 or 99.93%%",
    )
    add("--max-cost", type=amount, metavar="C", help="the budget, on expected cost")
    add(
        "--confidence",
        type=amount,
        metavar="B",
        help="reach the availability with this belief, such as 0.9, not just on average",
    )
    add(
        "--tolerance",
        type=amount,
        metavar="X",
        help="count designs within this share of the variance front as intersected, such as 1%%",
    )
    add(
        "--limit",
        dest="limits",
        action="append",
        type=flag_type(_limit),
        metavar="NAME=X",
        help="the most weight, volume, power, purchase cost or outages a year, such as weight=191",
    )
    add("--mix", action="store_const", const=True, help="let a subsystem mix its options")
    _add_cost_flags(solve)
    _add_demand_flags(solve)
    add = solve.add_argument_group("the search").add_argument
    add("--method", choices=METHODS, help=f"default: {Settings.method}")
    add("--seed", type=int, metavar="N", help=f"default: {Settings.seed}")
    add("--no-verify", dest="verify", action="store_const", const=False, help="don't try for a proof")
    add("--colony-size", type=int, metavar="N", help=f"default: {Settings.colony_size}")
    add("--cycles", type=int, metavar="N", help=f"default: {Settings.cycles}")
    add(
        "--trial-limit",
        type=int,
        metavar="N",
        help=f"visits before a food source is given up; default: {Settings.trial_limit}",
    )
    add(
        "--resolution",
        type=amount,
        metavar="X",
        help=f"thin very large fronts to this share, or 0 not to; default: {Settings.resolution}",
    )
    add = solve.add_argument_group("output").add_argument
    add("--out", type=Path, metavar="FILE", help="write the designs as CSV, or as a workbook (.xlsx)")
    add("--report", type=Path, metavar="FILE.html", help="write a report that opens offline")
    add("--out-dir", type=Path, metavar="DIR", help="write a CSV for each table, solving them side by side")
    add("--scheduler", metavar="ADDRESS", help="with --out-dir: solve on this Dask cluster")
    add_import_flags(solve)


def _add_cost_flags(parser: argparse.ArgumentParser) -> None:
    amount = flag_type(parse_amount)
    add = parser.add_argument_group("what a design costs").add_argument
    add("--years", type=amount, metavar="Y", help="count yearly_cost and repair_cost over so many years of service")
    add("--discount-rate", type=amount, metavar="R", help="such as 5%%; default: 0")
    add("--downtime-cost", type=amount, metavar="P", help="what an hour down costs; needs --years")
    add(
        "--upgrade",
        action=argparse.BooleanOptionalAction,
        help="start from the installed plant, and count only what must still be bought",
    )


def _add_demand_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("capacity").add_argument
    add(
        "--demand",
        metavar="D",
        help="such as 120, or 120:40%%,95:60%%, or a file of load. Rows then deliver their capacity",
    )
    add("--count", choices=COUNTS, help=f"what unavailability is against a demand; default: {Settings.count}")


def _limit(text: str) -> tuple[str, float]:
    name, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"{text!r} is not a limit. Write it like weight=191.")
    return name.strip().lower(), parse_amount(value)
