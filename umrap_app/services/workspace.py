"""The study that one browser tab works on, and its place in the store."""

import threading
from dataclasses import dataclass, field, replace
from functools import cache

from umrap_app.services.store import Store, StoreError, new_id
from umrap_core.api import load
from umrap_core.errors import InputError
from umrap_core.examples import EXAMPLES
from umrap_core.study.document import Study

FIRST_EXAMPLE = "data_centre"


@dataclass(frozen=True)
class News:
    text: str
    study_id: str | None = None
    """Another study that the text speaks of."""
    is_warning: bool = False


@cache
def example_study(name: str) -> Study:
    return Study(EXAMPLES[name].title, replace(load(EXAMPLES[name].path).table, lines=()))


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
    _lock: threading.RLock = field(default_factory=threading.RLock)  # a new script run can overlap the last one

    def update(self, **changes: object) -> None:
        with self._lock:
            changed = replace(self.study, **changes)  # type: ignore[arg-type]
            if changed != self.study:
                self.study = changed
                self.save()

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
            self.study, self.id, self.revision = study, new_id(), 0
            self.save()
            return True

    def open(self, study_id: str) -> bool:
        with self._lock:
            if not self._can_leave():
                return False
            try:
                found = self.store.open(study_id)
            except (InputError, StoreError) as error:
                self.news = News(f"That study cannot be opened, and was left as it is. {error}", is_warning=True)
                return False
            if not found:
                self.news = News("There is no study at that address. It may have been deleted.", is_warning=True)
                return False
            (self.study, self.revision), self.id, self.news = found, study_id, None
            self.visited.add(study_id)
            return True

    def _can_leave(self) -> bool:
        if self.save_error:
            self.save()
        if self.save_error:
            text = "This study could not be saved, so it stays open. Download it, then open the other in a new tab."
            self.news = News(text, is_warning=True)
        return not self.save_error
