import argparse

import pytest

from umrap_app.import_flags import add_import_flags, import_options, load_arguments
from umrap_core.files.loading import load
from umrap_core.files.options import ImportOptions
from umrap_core.model.distributions import plain


def arguments(*flags, convert=load_arguments):
    parser = argparse.ArgumentParser()
    add_import_flags(parser)
    return convert(parser.parse_args(flags))


def test_no_flags_ask_for_nothing():
    assert not any(arguments().values())


def test_flags_reach_the_reader(tmp_path):
    path = tmp_path / "plant.csv"
    path.write_bytes("Name;Area;T=life;MTTR\nÄ;x;1.500;8\nB;y;9;8\nC;z;9;8\nD;x;0;8\nE;x;9;8\n".encode("cp850"))
    flags = "--column T=life=mtbf --unit mtbf=days --rows 2-5 --where Area=x --where Area=y --drop-unusable"
    system = load(path, **arguments(*flags.split(), "--decimal", "comma", "--encoding", "cp850"))
    assert (system.names, system.components[0].mtbf) == (("Ä", "B"), plain(36000))


def test_flags_as_options():
    assert arguments(convert=import_options) == ImportOptions()
    options = arguments("--unit", "mtbf=days", "--where", "Area=x", "--decimal", "point", convert=import_options)
    assert options == ImportOptions(units=(("mtbf", "days"),), where=(("Area", "x"),), decimal=".")


def test_the_sheet():
    assert arguments("--sheet", "Plant A")["sheet"] == "Plant A"


@pytest.mark.parametrize("flags", [("--column", "mtbf"), ("--where", "=x"), ("--rows", "9-2"), ("--decimal", "x")])
def test_a_malformed_flag_is_named(flags, capsys):
    with pytest.raises(SystemExit, match="2"):
        arguments(*flags)
    assert f"argument {flags[0]}" in capsys.readouterr().err
