"""A study as one versioned JSON file."""

import json
import re
import sys
from dataclasses import asdict, fields
from typing import Annotated, Any, TypeVar

import msgspec

from umrap_core.caps import MAX_SOURCE_ROWS
from umrap_core.errors import InputError
from umrap_core.model.filters import Filters
from umrap_core.model.settings import Settings
from umrap_core.model.table import COLUMNS, Table
from umrap_core.study.document import Baseline, Study
from umrap_core.words.text import quoted

FORMAT = "umrap-study"
VERSION = 3
"""Each version only adds keys and columns that may be left out, so one reader serves them all."""
MAX_STUDY_BYTES = 32 * 2**20
"""Of a file. It is more than a table may have, since each kept design repeats the names."""

_Record = TypeVar("_Record", Settings, Filters)
_Number = Annotated[float, msgspec.Meta(ge=-sys.float_info.max, le=sys.float_info.max)]
_TYPES_IN_WORDS = {
    "object": "an object",
    "array": "a list",
    "str": "text",
    "int": "a whole number",
    "float": "a number",
    "bool": "true or false",
}


def _schema_of(record: type, **stored_as: Any) -> Any:
    """The fields of Settings or Filters, each of which may be left out. No other key may stand beside them."""
    types: dict[object, Any] = {float: _Number, float | None: _Number | None}
    keys = [(f.name, stored_as.get(f.name, types.get(f.type, f.type)), msgspec.UNSET) for f in fields(record)]
    return msgspec.defstruct(record.__name__, keys, forbid_unknown_fields=True)


_StoredSettings = _schema_of(Settings, limits=dict[str, Any], demand=tuple[tuple[_Number, _Number], ...] | None)
_StoredFilters = _schema_of(Filters)


class _Version(msgspec.Struct):
    version: Annotated[int, msgspec.Meta(ge=1)]


class _StoredTable(msgspec.Struct):
    columns: list[str]
    rows: list[list[str]]


class _StoredInputs(msgspec.Struct):
    table: _StoredTable
    settings: dict[str, Any] = {}


class _StoredName(msgspec.Struct):
    design: dict[str, str]
    name: str


class _StoredStudy(_StoredInputs):
    name: str = ""
    filters: dict[str, Any] = {}
    chosen: list[dict[str, str]] = []
    typed: list[dict[str, str]] = []
    baseline: _StoredInputs | None = None
    names: list[_StoredName] = []
    reference: dict[str, str] | None = None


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
        "names": [{"design": dict(design), "name": name} for design, name in study.names],
        "reference": None if study.reference is None else dict(study.reference),
    }
    text = json.dumps(document, indent=1, ensure_ascii=False, default=lambda number: number.item())  # NumPy's scalars
    return text.encode(errors="backslashreplace").decode() + "\n"  # half a surrogate pair has no UTF-8


def is_study(data: bytes) -> bool:
    """Whether the file is JSON rather than a table, so that a damaged study is reported as one."""
    start = data[:200].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith(b"{") and start[1:].lstrip()[:1] in (b'"', b"}", b"")


def parse_study(data: bytes | str) -> Study:
    """From a file. Raises InputError if that is damaged, too large or in a newer format. Cells are not checked."""
    if len(data) > MAX_STUDY_BYTES:
        raise InputError(f"The study is larger than {MAX_STUDY_BYTES // 2**20} MB, the most that can be opened.")
    study = parse_saved_study(data)
    if len(study.table.rows) > MAX_SOURCE_ROWS:  # as for any file. A table too long to solve opens, to be cut down
        raise InputError(f"The study's table has more than {MAX_SOURCE_ROWS:,} rows, the most that can be opened.")
    return study


def parse_saved_study(data: bytes | str) -> Study:
    """From the store, and so of any size: whatever was saved must open."""
    document = _read_json(data)
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("This JSON file is not a UMRAP study. Open a downloaded study, or a table as CSV or xlsx.")
    if _checked(document, _Version).version > VERSION:
        raise InputError(f"This study is from a newer UMRAP, which reads formats after {VERSION}. Upgrade to open it.")
    stored = _checked(document, _StoredStudy)
    baseline = stored.baseline
    return Study(
        name=stored.name,
        table=_table(stored.table),
        settings=_settings(stored.settings),
        filters=_record(Filters, _given(stored.filters, _StoredFilters, "filters")),
        chosen=tuple(tuple(design.items()) for design in stored.chosen),
        typed=tuple(tuple(design.items()) for design in stored.typed),
        baseline=baseline and Baseline(_table(baseline.table), _settings(baseline.settings)),
        names=tuple((tuple(named.design.items()), named.name) for named in stored.names),
        reference=None if stored.reference is None else tuple(stored.reference.items()),
    )


def _read_json(data: bytes | str) -> object:
    try:
        document = json.loads(data.removeprefix("\ufeff") if isinstance(data, str) else data)
        # JSON can spell half of a surrogate pair, which no file or database takes.
        return json.loads(json.dumps(document, ensure_ascii=False).encode(errors="replace"))
    except json.JSONDecodeError as error:
        raise _damaged(f"its JSON breaks at line {error.lineno}") from None
    except (ValueError, RecursionError):
        raise _damaged("it is not readable JSON") from None


def _inputs_document(table: Table, settings: Settings) -> dict[str, object]:
    return {
        "table": {"columns": table.columns, "rows": table.rows},
        "settings": {**asdict(settings), "limits": dict(settings.limits)},
    }


def _damaged(reason: str) -> InputError:
    return InputError(f"The study file is damaged: {reason}. Mend it, or open another copy.")


def _checked(value: object, schema: Any, name: str = "") -> Any:
    """The value as the schema describes it. `name` is where it lies in the document."""
    try:
        return msgspec.convert(value, schema)
    except msgspec.ValidationError as error:
        fault, _, path = str(error).partition(" - at `$")
        place = quoted(f"{name}{path.removesuffix('`')}".lstrip(".") or "study")
        if expected := re.match(r"Expected `(\w+)[^`]*`, got", fault):
            raise _damaged(f"{place} must be {_TYPES_IN_WORDS[expected[1]]}") from None
        raise _damaged(f"in {place}, {fault[0].lower()}{fault[1:200]}") from None


def _given(values: object, schema: Any, name: str) -> dict[str, Any]:
    checked = msgspec.structs.asdict(_checked(values, schema, name))
    return {key: value for key, value in checked.items() if value is not msgspec.UNSET}


def _table(stored: _StoredTable) -> Table:
    columns, rows = stored.columns, stored.rows
    if not set(columns) <= set(COLUMNS) or len(set(columns)) < len(columns):
        raise _damaged("its table has an unknown or repeated column")
    if any(len(row) != len(columns) for row in rows):
        raise _damaged("a row of its table does not have a cell for each column")
    order = sorted(range(len(columns)), key=lambda index: COLUMNS.index(columns[index]))
    return Table(tuple(columns[i] for i in order), tuple(tuple(row[i] for i in order) for row in rows))


def _settings(stored: object) -> Settings:
    values = _given(stored, _StoredSettings, "settings")
    limits = values.get("limits", {})
    values["limits"] = tuple((resource, _checked(most, _Number, resource)) for resource, most in limits.items())
    return _record(Settings, values)


def _record(kind: type[_Record], values: dict[str, Any]) -> _Record:
    try:
        return kind(**values)
    except InputError as error:
        raise InputError(f"The study file is damaged. {error}") from None
