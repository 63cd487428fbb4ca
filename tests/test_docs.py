"""The examples in the README and the manual run, and the reference misses nothing. docs/table.md has its own tests."""

import re
import shlex

import pytest

import umrap_core
from tests.support import ROOT
from umrap_app.cli.main import main
from umrap_core.tables.rows.system import RESERVED_NAMES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MANUAL = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)
REFERENCE = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")


def blocks(language, text):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize(
    "line", [line for block in blocks("sh", MANUAL) for line in block.splitlines() if line.startswith("umrap ")]
)
def test_commands(line, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(shlex.split(line)[1:]) == 0


def test_the_python_example(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    [example] = blocks("python", REFERENCE)
    names = {}
    exec(example, names)
    assert names["system"].names == ("Pump", "Fan")


def test_every_flag_name_and_column_is_documented(capsys):
    for command in ("solve", "evaluate", "dashboard"):
        with pytest.raises(SystemExit):
            main([command, "--help"])
    flags = set(re.findall(r"(?<!\S)--[a-z][a-z-]+[a-z](?=\s)", capsys.readouterr().out)) - {"--help"}
    assert [flag for flag in flags if f"`{flag}" not in MANUAL] == []
    assert [name for name in (*umrap_core.__all__, *RESERVED_NAMES) if f"`{name}" not in REFERENCE] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for file, anchor in re.findall(r"\]\(([\w./-]+)(?:#([\w-]+))?\)", page.read_text(encoding="utf-8")):
        assert (page.parent / file).exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", (page.parent / file).read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace("'", "").replace(" ", "-") for heading in headings]


def test_the_table_of_groups(tmp_path):
    table, *wired = blocks("csv", (ROOT / "docs" / "groups.md").read_text(encoding="utf-8"))
    for text in wired:
        (tmp_path / "wired.csv").write_text(text)
        assert umrap_core.load(tmp_path / "wired.csv").has_groups
    (tmp_path / "plant.csv").write_text(table)
    assert set(umrap_core.solve(umrap_core.load(tmp_path / "plant.csv")).to_frame().Standby) == {0, 1, 2}


def test_the_walk_through_answers_2n_or_n_plus_1(capsys):
    for target, winner, cost in (("99.9%", "N+1", "$567,000"), ("99.99%", "2N", "$749,000")):
        main(["solve", "example:data_hall", "--min-availability", target])
        answer = capsys.readouterr().out.split("Shortlist")[0]
        assert f"costs {cost}" in answer and f"{winner} rather than" in answer and cost in MANUAL


def test_the_walk_through_sizes_the_brine_plant(capsys):
    main(["solve", "example:brine_plant", "--demand", "600:30%,480:45%,300:25%", "--min-availability", "99.5%"])
    answer = " ".join(capsys.readouterr().out.split())
    for words in ("3 × 50% Intake pump", "2 × 50% Filter", "4 × 33% Evaporator", "costs €1,932,500"):
        assert words in answer
