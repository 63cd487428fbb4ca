"""`umrap evaluate`."""

import argparse

from umrap_app.cli.files import check_outputs, input_path, is_workbook, write
from umrap_app.cli.request import Request
from umrap_app.cli.streams import tell
from umrap_app.cli.summary import design_notices, design_summary
from umrap_core.model.design_text import parse_design
from umrap_core.model.designs import Designs
from umrap_core.tables.write import frame_csv, workbook


def command(args: argparse.Namespace) -> int:
    check_outputs([args.out], [input_path(args.table)])
    system, study = Request.of(args.table, args).read()
    scored = Designs.of(system, [parse_design(system, args.design)])
    downtime_cost = study.filters.downtime_cost if system.annuity else None
    tell(*design_notices(scored))
    if args.out:
        frame = scored.to_frame(downtime_cost)
        write(args.out, workbook({"Design": frame}) if is_workbook(args.out) else frame_csv(frame))
    else:
        print(design_summary(scored, downtime_cost))
    return 0
