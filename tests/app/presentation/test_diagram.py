import itertools
import re
from collections import Counter

import pytest

from tests.support import DATA, system_of
from tests.wired_plants import wired_plant
from umrap_app.presentation.cut_set_table import cut_set_table
from umrap_app.presentation.diagram.blocks import block_diagram
from umrap_app.presentation.diagram.links import links_for
from umrap_app.presentation.diagram.network import INLET, OUTLET
from umrap_core import load
from umrap_core.model.design_text import parse_design
from umrap_core.model.posing import posed
from umrap_core.model.settings import Settings
from umrap_core.model.wiring import reached
from umrap_core.tables.cells.needs import parse_needs

BLOCK = re.compile('class="block[^"]*" style="' + ";".join([r"\w+:([-.0-9]+)em"] * 4) + '"><b title="(.*?)"')


def blocks_of(html):
    return [(name, *map(float, place)) for *place, name in BLOCK.findall(html)]


@pytest.mark.parametrize("case", ["bridge", "ring", "ring_as_formula", "site_92", "plant_50", *range(12)])
def test_each_row_is_one_block_and_none_overlap(case):
    system = wired_plant(case).system if isinstance(case, int) else load(DATA / f"{case}.csv")
    html = block_diagram(system)
    drawn = Counter(name for name, *_ in blocks_of(html))
    assert all(drawn[subsystem.name] == 1 for subsystem in system.subsystems if not subsystem.is_group)
    for page in html.split('class="umrap-diagram"'):
        for (_, x, y, width, height), (_, u, v, across, down) in itertools.combinations(blocks_of(page), 2):
            assert x + width <= u or u + across <= x or y + height <= v or v + down <= y


def test_a_bridge_looks_like_a_bridge():
    html = block_diagram(load(DATA / "bridge.csv"))
    x, y = ({name: place[axis] for name, *place in blocks_of(html)} for axis in (0, 1))
    assert x["Feed A"] == x["Feed B"] < x["Tie"] < x["Load A"] == x["Load B"] and "↺" not in html
    assert y["Feed A"] == y["Load A"] < y["Tie"] < y["Feed B"] == y["Load B"]


@pytest.mark.parametrize(
    "formula", ["A & C | B & D | E & (A & D | B & C)", "D & B | A & C | E & A & D", "A & B | A & C & D | E & D"]
)
def test_links_say_what_their_formula_says(formula):
    gate = parse_needs(formula, "ABCDE")
    links = links_for(gate)
    for state in itertools.product((False, True), repeat=5):
        working = [INLET, *itertools.compress(range(5), state)]
        onward = {start: [end for origin, end in links if origin == start] for start in working}
        assert (OUTLET in reached([INLET], onward)) == gate.works(state.__getitem__)


def test_two_trains_are_drawn_as_two_and_names_stay_text():
    system = system_of(
        {"subsystem": "<i>Train", "needs": "all", "max": 2},
        {"subsystem": 'Pump "<b>', "part_of": "<i>Train", "availability": 0.9},
    )
    design = parse_design(system, [2, 1])
    html, table = block_diagram(system, design), cut_set_table(system, design)
    assert [name for name, *_ in blocks_of(html)] == ["Pump &quot;&lt;b&gt;"] * 2 and "<i>" not in html
    assert "Pump &quot;&lt;b&gt; in &lt;i&gt;Train #2</td><td>100%" in table


def test_a_unit_on_call_says_so():
    unit = {"mtbf": 1000, "mttr": 10, "part_of": "Supply"}
    rows = [{"subsystem": "Supply", "needs": "any"}, unit | {"subsystem": "Grid"}, unit | {"subsystem": "Diesel"}]
    assert "on call" not in block_diagram(system_of(*rows))
    assert block_diagram(system_of(*rows[:2], rows[2] | {"start_failure": "1%"})).count("on call") == 1


def test_the_second_of_two_halves_is_no_spare():
    pumps = system_of({"mtbf": 1000, "mttr": 10, "capacity": "50%", "max": 3})
    html = block_diagram(posed(pumps, Settings(demand=((100.0, 1.0),))))
    assert re.findall('<i class="(.*?)"', html) == ["needed", "needed", "open"]
