"""The study that one browser tab works on, and its place in the store."""

import threading
from collections import deque
from collections.abc import MutableSequence
from dataclasses import dataclass, field, replace
from functools import cache

from umrap_app.services.store import PassingStoreError, Store, StoreError, new_id
from umrap_core.api import load
from umrap_core.errors import InputError
from umrap_core.examples import EXAMPLES
from umrap_core.model.filters import Filters
from umrap_core.model.settings import Settings
from umrap_core.model.system import RUNNING_COSTS
from umrap_core.model.table import Table
from umrap_core.model.today import todays_design
from umrap_core.study.document import Study
from umrap_core.tables.rows.system import build_system

FIRST_EXAMPLE = "data_centre"
_EXAMPLE_LIFETIME = Settings(years=20.0, discount_rate=0.05)
_STEPS_TO_UNDO = 100


@dataclass(frozen=True)
class News:
    text: str
    study_id: str | None = None
    """Another study that the text speaks of."""
    is_warning: bool = False


@dataclass(frozen=True)
class Awaited:
    """A study that the store cannot give just now."""

    study_id: str
    reason: str


@cache
def example_study(name: str) -> Study:
    example = EXAMPLES[name]
    table = replace(load(example.path).table, lines=())
    settings = _EXAMPLE_LIFETIME if table.filled_columns() & set(RUNNING_COSTS) else Settings()
    settings = replace(settings, upgrade=_can_upgrade(table), demand=example.demand)
    return Study(example.title, table, settings, Filters(example.max_unavailability))


def new_study(name: str, table: Table) -> Study:
    """It asks for an upgrade if the table says what is installed."""
    return Study(name, table, Settings(upgrade=_can_upgrade(table)))


def _has_installed(table: Table) -> bool:
    return "installed" in table.filled_columns()


def _can_upgrade(table: Table) -> bool:
    """A table that is still to be mended has the benefit of the doubt."""
    try:
        return _has_installed(table) and todays_design(build_system(table)) is not None
    except InputError:
        return True


@dataclass
class Workspace:
    """Every change is saved at once. Nothing is ever overwritten that this tab has not seen."""

    store: Store
    study: Study = field(default_factory=lambda: example_study(FIRST_EXAMPLE))
    id: str = field(default_factory=new_id)
    revision: int = 0
    """0 until the study is first saved, so that a mere visit stores nothing."""
    visited: set[str] = field(default_factory=set)
    news: News | None = None
    save_error: str | None = None
    awaited: Awaited | None = None
    undo_tables: deque[Table] = field(default_factory=lambda: deque(maxlen=_STEPS_TO_UNDO))
    redo_tables: list[Table] = field(default_factory=list)
    _wants_upgrade: bool = True
    """Kept while `installed` is empty, so that Undo brings back the same question."""
    _lock: threading.RLock = field(default_factory=threading.RLock)  # a new script run can overlap the last one

    def update(self, **changes: object) -> None:
        with self._lock:
            changed = replace(self.study, **changes)  # type: ignore[arg-type]
            if changed != self.study:
                if changed.table != self.study.table:
                    self.undo_tables.append(self.study.table)
                    self.redo_tables.clear()
                self.study = self._following_installed(changed)
                self.save()

    def undo(self) -> None:
        self._step(self.undo_tables, self.redo_tables)

    def redo(self) -> None:
        self._step(self.redo_tables, self.undo_tables)

    def _step(self, source: MutableSequence[Table], other: MutableSequence[Table]) -> None:
        with self._lock:
            if source:
                other.append(self.study.table)
                self.study = self._following_installed(replace(self.study, table=source.pop()))
                self.save()

    def _following_installed(self, changed: Study) -> Study:
        """The upgrade is asked for when the column `installed` is first filled in, and no longer once it is empty."""
        has_installed = _has_installed(changed.table)
        if has_installed == _has_installed(self.study.table):
            return changed
        if not has_installed:
            self._wants_upgrade = self.study.settings.upgrade
        upgrade = self._wants_upgrade and _can_upgrade(changed.table)
        return replace(changed, settings=replace(changed.settings, upgrade=upgrade))

    def _turn_to(self, study: Study, study_id: str, revision: int) -> None:
        self._wants_upgrade = True
        self.study, self.id, self.revision = study, study_id, revision
        self.undo_tables.clear()
        self.redo_tables.clear()

    def save(self) -> None:
        with self._lock:
            try:
                if not self.store.save(self.id, self.revision, self.study):
                    text = "This study was changed or deleted in another tab, so your work here goes on as a copy."
                    self.news = News(text, self.id, is_warning=True)
                    self.study = replace(self.study, name=f"{self.study.name} (copy)")
                    self.id, self.revision = new_id(), 0
                    self.store.save(self.id, self.revision, self.study)
            except StoreError as error:
                self.save_error = str(error)
            else:
                self.revision, self.save_error = self.revision + 1, None
                self.visited.add(self.id)

    def start(self, study: Study) -> bool:
        """Go on with a new study, and leave the present one in the store."""
        with self._lock:
            if not self._can_leave():
                return False
            self.news = News(f"Your earlier study, {self.study.name}, is kept.", self.id) if self.revision else None
            self._turn_to(study, new_id(), 0)
            self.save()
            return True

    def open(self, study_id: str) -> bool:
        with self._lock:
            if not self._can_leave():
                return False
            try:
                found, self.awaited = self.store.open(study_id), None
            except PassingStoreError as error:
                self.awaited = Awaited(study_id, str(error))
                return False
            except (InputError, StoreError) as error:
                self.awaited = None
                self.news = News(f"That study cannot be opened, and was left as it is. {error}", is_warning=True)
                return False
            if not found:
                self.news = News("There is no study at that address. It may have been deleted.", is_warning=True)
                return False
            self._turn_to(found[0], study_id, found[1])
            self.news = None
            self.visited.add(study_id)
            return True

    def _can_leave(self) -> bool:
        if self.save_error:
            self.save()
        if self.save_error:
            text = "This study could not be saved, so it stays open. Download it, then open the other in a new tab."
            self.news = News(text, is_warning=True)
        return not self.save_error
