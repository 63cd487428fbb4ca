"""One table to solve, with all that the flags say of it. It can be sent to another process or machine."""

import argparse
from dataclasses import dataclass, fields, replace
from typing import Any

from umrap_app.cli.files import input_path
from umrap_app.cli.import_flags import import_options
from umrap_app.services.kept_designs import KeptDesigns, kept_designs
from umrap_core.advice.advise import Advice, advise
from umrap_core.analysis.selection import Selection, select
from umrap_core.errors import InputError
from umrap_core.model.filters import Filters
from umrap_core.model.posing import posed
from umrap_core.model.settings import Settings
from umrap_core.model.system import System
from umrap_core.solvers.run import Progress, run
from umrap_core.study.document import Study
from umrap_core.study.file import is_study, parse_study
from umrap_core.study.inputs import demand_source, read_file, read_system, with_demand
from umrap_core.tables.options import ImportOptions


@dataclass(frozen=True)
class Request:
    name: str
    data: bytes
    options: ImportOptions
    flags: dict[str, Any]
    """The fields of Settings and Filters that were given."""

    @classmethod
    def of(cls, table: str, args: argparse.Namespace) -> "Request":
        path = input_path(table)
        names = [field.name for kind in (Settings, Filters) for field in fields(kind)]
        flags = {name: getattr(args, name) for name in names if getattr(args, name, None) is not None}
        if "demand" in flags:
            flags["demand"] = demand_source(flags["demand"])
        return cls(path.stem, read_file(path), replace(import_options(args), has_demand="demand" in flags), flags)

    def read(self) -> tuple[System, Study]:
        """The system, and the study's own settings and filters, or the defaults, with the flags on top."""
        study = parse_study(self.data) if is_study(self.data) else Study()
        system, flags = read_system(self.data, self.options), dict(self.flags)
        if "demand" in flags:
            system, flags["demand"] = with_demand(system, flags["demand"])
        flags["limits"] = tuple(dict([*study.settings.limits, *flags.get("limits", ())]).items())
        settings = replace(study.settings, **{name: flags[name] for name in vars(study.settings) if name in flags})
        filters = replace(study.filters, **{name: flags[name] for name in vars(study.filters) if name in flags})
        if "confidence" in flags and filters.max_unavailability is None:
            raise InputError("--confidence needs an availability to reach. Add one, such as --min-availability 0.9999.")
        if "count" in flags and settings.demand is None:
            raise InputError("--count needs a demand. Add one, such as --demand 120.")
        for name in ("downtime_cost", "discount_rate"):
            if name in flags and settings.years is None:
                raise InputError(
                    f"--{name.replace('_', '-')} needs the years of service. Add them, such as --years 20."
                )
        system = posed(system, settings)
        return system, replace(
            study, name=study.name or self.name, table=system.table, settings=settings, filters=filters
        )


def answer(system: System, study: Study, progress: Progress | None = None) -> tuple[Selection, KeptDesigns, Advice]:
    selection = select(run(system, study.settings, progress), study.filters)
    kept = kept_designs(selection.result, study)
    return selection, kept, advise(selection, kept.reference)
