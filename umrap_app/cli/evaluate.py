"""`umrap evaluate`."""

import argparse
import sys

from umrap_app.cli.files import check_outputs, input_path, is_workbook, write
from umrap_app.cli.import_flags import import_options
from umrap_app.cli.summary import design_summary
from umrap_core.analysis.inspection import caution
from umrap_core.inputs import read_file, read_system
from umrap_core.model.design_text import bounds_notices, parse_design
from umrap_core.model.designs import Designs
from umrap_core.tables.write import frame_csv, workbook


def command(args: argparse.Namespace) -> int:
    path = input_path(args.table)
    check_outputs([args.out], [path])
    system = read_system(read_file(path), import_options(args))
    design = parse_design(system, args.design)
    scored = Designs.of(system, [design])
    for notice in filter(
        None, (*system.notices, *bounds_notices(system, design), caution(system, scored.unavailability[0]))
    ):
        print(notice, file=sys.stderr)
    if args.out:
        frame = scored.to_frame()
        write(args.out, workbook({"Design": frame}) if is_workbook(args.out) else frame_csv(frame))
    else:
        print(design_summary(scored))
    return 0
