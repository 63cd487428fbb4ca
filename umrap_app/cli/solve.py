"""`umrap solve`."""

import argparse
import sys

from umrap_app.cli.batch import solve_many
from umrap_app.cli.files import check_outputs, input_path, is_workbook, write
from umrap_app.cli.request import Request
from umrap_app.cli.summary import selection_notices, solve_summary, status
from umrap_app.presentation.exports import filtered_frame, study_workbook, thinning_note, workbook_rows
from umrap_app.services.kept_designs import kept_designs, reference_of
from umrap_core.advice.advise import advise
from umrap_core.analysis.selection import select
from umrap_core.errors import InputError
from umrap_core.solvers.run import run
from umrap_core.tables.write import frame_csv
from umrap_core.words.lists import counted


def command(args: argparse.Namespace) -> int:
    if args.out_dir:
        if args.out or args.report:
            raise InputError("--out and --report are for one table. Leave them out when you give --out-dir.")
        return solve_many(args)
    if len(args.tables) > 1 or args.scheduler:
        raise InputError("Several tables, or a cluster, need a folder for the results. Add --out-dir DIR.")
    check_outputs([args.out, args.report], [input_path(args.tables[0])])
    system, study = Request.of(args.tables[0], args).read()
    _tell(*system.notices)
    result = run(system, study.settings, _show_progress if sys.stderr.isatty() else None)
    selection = select(result, study.filters)
    kept = kept_designs(result.system, study)
    advice = advise(selection, reference_of(kept))
    _tell(*selection_notices(selection, advice))
    if args.out:
        if is_workbook(args.out):
            rows = workbook_rows(selection, kept)
            write(args.out, study_workbook(selection, kept, advice))
        else:
            rows = selection.exported_rows
            write(args.out, frame_csv(filtered_frame(selection)))
        wrote = f"Wrote {counted(len(rows), 'design')} to {args.out}."
        _tell(status(result), advice.headline, wrote, *thinning_note(selection, rows))
    else:
        print(solve_summary(selection, advice))
    if args.report:
        from umrap_app.presentation.report import report_html  # Plotly is slow to import

        write(args.report, report_html(study.name, selection, kept, advice).encode())
    return 0


def _tell(*lines: str) -> None:
    for line in lines:
        print(line, file=sys.stderr)


def _show_progress(share: float, stage: str) -> None:
    line = f"{share:4.0%} {stage} (a first run also compiles, once)" if share < 1 else ""
    print(f"\r{line:<60}\r", end="", file=sys.stderr, flush=True)
