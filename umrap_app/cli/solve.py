"""`umrap solve`."""

import argparse
import sys

from umrap_app.cli.batch import solve_many
from umrap_app.cli.files import check_outputs, input_path, is_workbook, write
from umrap_app.cli.request import Request, answer
from umrap_app.cli.streams import tell
from umrap_app.cli.summary import selection_notices, solve_summary, status
from umrap_app.presentation.exports import designs_csv, study_workbook, thinning_note, workbook_rows
from umrap_core.errors import InputError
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
    tell(*system.notices)
    selection, kept, advice = answer(system, study, _show_progress if sys.stderr.isatty() else None)
    tell(*selection_notices(selection, advice))
    if args.out:
        is_book = is_workbook(args.out)
        rows = workbook_rows(selection, kept) if is_book else selection.exported_rows
        write(args.out, study_workbook(selection, kept, advice, rows) if is_book else designs_csv(selection))
        wrote = f"Wrote {counted(len(rows), 'design')} to {args.out}."
        tell(status(selection.result), advice.headline, wrote, *thinning_note(selection, rows))
    else:
        print(solve_summary(selection, advice))
    if args.report:
        from umrap_app.presentation.report import report_html  # Plotly is slow to import

        write(args.report, report_html(study.name, selection, kept, advice))
    return 0


def _show_progress(share: float, stage: str) -> None:
    line = f"{share:4.0%} {stage} (a first run also compiles, once)" if share < 1 else ""
    print(f"\r{line:<60}\r", end="", file=sys.stderr, flush=True)
