"""A study as one versioned JSON file."""

import json
import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, TypeVar

from umrap_core.caps import MAX_FILE_BYTES, MAX_ROWS
from umrap_core.errors import InputError
from umrap_core.filters import Filters
from umrap_core.model.table import COLUMNS, Table
from umrap_core.settings import Settings
from umrap_core.study.document import Baseline, SavedDesign, Study
from umrap_core.words.text import quoted

FORMAT = "umrap-study"
VERSION = 1
_T = TypeVar("_T")
_KINDS = {
    dict: "an object",
    list: "a list",
    str: "text",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
}


def study_json(study: Study) -> str:
    baseline = study.baseline
    document = {
        "format": FORMAT,
        "version": VERSION,
        "name": study.name,
        **_inputs_document(study.table, study.settings),
        "filters": asdict(study.filters),
        "chosen": list(map(dict, study.chosen)),
        "typed": list(map(dict, study.typed)),
        "baseline": baseline and _inputs_document(baseline.table, baseline.settings),
    }
    return json.dumps(document, indent=1, default=lambda number: number.item()) + "\n"  # NumPy's scalars


def is_study(data: bytes) -> bool:
    """Whether the file is JSON rather than a table, so that a damaged study is reported as one."""
    start = data[:200].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith(b"{") and start[1:].lstrip()[:1] in (b'"', b"}", b"")


def parse_study(data: bytes | str) -> Study:
    """Raises InputError for a damaged file or a newer format. Cells are not checked."""
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"The study is larger than {MAX_FILE_BYTES // 2**20} MB, the most that can be opened.")
    try:
        document = json.loads(data.removeprefix("\ufeff") if isinstance(data, str) else data)
    except json.JSONDecodeError as error:
        raise _damaged(f"its JSON breaks at line {error.lineno}") from None
    except (ValueError, RecursionError):
        raise _damaged("it is not readable JSON") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("This JSON file is not a UMRAP study. Open a downloaded study, or a table as CSV or xlsx.")
    version = _typed(document.get("version"), int, "version")
    if version > VERSION:
        raise InputError(f"This study is from a newer UMRAP, which reads formats after {VERSION}. Upgrade to open it.")
    if version < 1:
        raise _damaged("its version is below 1")
    baseline = document.get("baseline")
    return Study(
        name=_text(document.get("name", ""), "name"),
        table=_table(document),
        settings=_settings(document),
        filters=_record(Filters, _typed(document.get("filters", {}), dict, "filters")),
        chosen=_designs(document.get("chosen", []), "chosen"),
        typed=_designs(document.get("typed", []), "typed"),
        baseline=None
        if baseline is None
        else Baseline(_table(_typed(baseline, dict, "baseline")), _settings(baseline)),
    )


def _inputs_document(table: Table, settings: Settings) -> dict[str, object]:
    return {
        "table": {"columns": table.columns, "rows": table.rows},
        "settings": {**asdict(settings), "limits": dict(settings.limits)},
    }


def _damaged(reason: str) -> InputError:
    return InputError(f"The study file is damaged: {reason}. Mend it, or open another copy.")


def _typed(value: Any, kind: type, name: str) -> Any:
    if kind is float and type(value) is int and abs(value) < 1e300:
        value = float(value)
    if type(value) is not kind or (isinstance(value, float) and not math.isfinite(value)):
        raise _damaged(f"{quoted(name)} must be {_KINDS[kind]}")
    return value


def _text(value: object, name: str) -> str:
    # JSON can spell half of a surrogate pair, which no file or database takes.
    return str(_typed(value, str, name)).encode(errors="replace").decode()


def _texts(values: object, name: str) -> tuple[str, ...]:
    return tuple(_text(value, f"each of {name}") for value in _typed(values, list, name))


def _designs(values: object, name: str) -> tuple[SavedDesign, ...]:
    designs = (_typed(design, dict, f"each of {name}") for design in _typed(values, list, name))
    return tuple(tuple((_text(key, name), _text(units, key)) for key, units in design.items()) for design in designs)


def _table(document: Mapping[str, object]) -> Table:
    table = _typed(document.get("table"), dict, "table")
    columns = _texts(table.get("columns"), "columns")
    if not set(columns) <= set(COLUMNS) or len(set(columns)) < len(columns):
        raise _damaged("its table has an unknown or repeated column")
    if len(_typed(table.get("rows"), list, "rows")) > MAX_ROWS:
        raise InputError(f"The study's table has more than {MAX_ROWS:,} rows, the most that can be opened.")
    rows = [_texts(row, "a row") for row in table["rows"]]
    if any(len(row) != len(columns) for row in rows):
        raise _damaged("a row of its table does not have a cell for each column")
    order = sorted(range(len(columns)), key=lambda index: COLUMNS.index(columns[index]))
    return Table(tuple(columns[i] for i in order), tuple(tuple(row[i] for i in order) for row in rows))


def _settings(document: Mapping[str, object]) -> Settings:
    values = dict(_typed(document.get("settings", {}), dict, "settings"))
    limits = _typed(values.pop("limits", {}), dict, "limits")
    pairs = tuple((resource, _typed(value, float, resource)) for resource, value in limits.items())
    return _record(Settings, values, limits=pairs)


def _record(kind: type[_T], values: Mapping[str, object], **ready: object) -> _T:
    """Settings or Filters. A field has the type of its default, and one that may be None is a number."""
    defaults = vars(kind())
    for name, value in values.items():
        if name not in defaults:
            raise _damaged(f"{quoted(name)} is not one of its {kind.__name__.lower()}")
        if defaults[name] is not None:
            ready[name] = _typed(value, type(defaults[name]), name)
        elif value is not None:
            ready[name] = _typed(value, float, name)
    try:
        return kind(**ready)
    except InputError as error:
        raise InputError(f"The study file is damaged. {error}") from None
