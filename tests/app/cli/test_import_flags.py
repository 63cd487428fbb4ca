import argparse

import pytest

from umrap_app.cli.import_flags import add_import_flags, import_options
from umrap_core.model.distributions import plain
from umrap_core.study.inputs import read_system
from umrap_core.tables.options import ImportOptions


def options(*flags):
    parser = argparse.ArgumentParser()
    add_import_flags(parser)
    return import_options(parser.parse_args(flags))


def test_no_flags_ask_for_nothing():
    assert options() == ImportOptions()


def test_flags_reach_the_reader():
    data = "Name;Area;T=life;MTTR\nÄ;x;1.500;8\nB;y;9;8\nC;z;9;8\nD;x;0;8\nE;x;9;8\n".encode("cp850")
    flags = "--column T=life=mtbf --unit mtbf=days --rows 2-5 --where Area=x --where Area=y --drop-unusable"
    system = read_system(data, options(*flags.split(), "--decimal", "comma", "--encoding", "cp850"))
    assert (system.names, system.components[0].mtbf) == (("Ä", "B"), plain(36000))


def test_the_sheet_and_the_decimal_point():
    assert options("--sheet", "Plant A", "--decimal", "point") == ImportOptions(sheet="Plant A", decimal=".")


@pytest.mark.parametrize("flags", [("--column", "mtbf"), ("--where", "=x"), ("--rows", "9-2"), ("--decimal", "x")])
def test_a_malformed_flag_is_named(flags, capsys):
    with pytest.raises(SystemExit, match="2"):
        options(*flags)
    assert f"argument {flags[0]}" in capsys.readouterr().err
