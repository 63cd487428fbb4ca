import csv
import itertools

import numpy as np
import pytest

import umrap_core as umrap
from tests.support import DATA, public_case, system_of
from tests.wired_plants import wired_plant
from umrap_core.model.gates import Gate, simplified
from umrap_core.model.structure import Group, walk

OBJECTIVES = ["expected_unavailability", "expected_cost", "variance_unavailability", "variance_cost"]


def unit(name, part_of="", fed_by="", **cells):
    return {"subsystem": name, "part_of": part_of, "fed_by": fed_by, "availability": 0.9} | cells


def group(name, needs, part_of="", **cells):
    return {"subsystem": name, "part_of": part_of, "needs": needs} | cells


def unavailability(system):
    return umrap.evaluate(system, [1] * len(system.names)).expected_unavailability[0]


def front_of(risk, cost):
    """Points that tie count once."""
    front = []
    for point in sorted(zip(np.round(cost, 7), risk, strict=True)):
        if not front or point[1] < front[-1][1] * (1 - 1e-9):
            front.append(point)
    return np.array(front)


def fronts_of(table):
    expected, variance = table[table.on_expected_front], table[table.on_variance_front]
    return (
        front_of(expected.expected_unavailability, expected.expected_cost),
        front_of(variance.variance_unavailability, variance.variance_cost),
    )


def assert_same_fronts(one, other):
    for ours, theirs in zip(one, other, strict=True):
        assert ours == pytest.approx(theirs, rel=1e-8)


def test_a_ring_gives_the_fronts_of_its_formula():
    wired, written = (umrap.solve(umrap.load(DATA / name)) for name in ("ring.csv", "ring_as_formula.csv"))
    assert {front.gap for each in (wired, written) for front in (each.expected_front, each.variance_front)} == {0}
    assert_same_fronts(fronts_of(wired.to_frame()), fronts_of(written.to_frame()))


@pytest.mark.parametrize("seed", range(12))
def test_random_plants_against_brute_force(seed):
    plant = wired_plant(seed)
    designs = plant.designs()
    true = np.array([plant.objectives(design) for design in designs])
    for row in (len(designs) // 2, len(designs) - 1):
        found = umrap.evaluate(plant.system, list(designs[row].values()))
        assert found[[*OBJECTIVES, "total_weight"]].to_numpy()[0] == pytest.approx(true[row], rel=1e-8, abs=1e-20)
    true = true[true[:, 0] < 1 - 1e-12]
    limit = np.median(true[:, 4]) if seed % 2 else true[:, 4].max()
    true = true[true[:, 4] <= limit]
    result = umrap.solve(plant.system, limits={"weight": limit} if seed % 2 else None)
    assert result.expected_front.gap == result.variance_front.gap == 0
    table = result.to_frame()
    assert_same_fronts(fronts_of(table), (front_of(true[:, 0], true[:, 1]), front_of(true[:, 2], true[:, 3])))
    assert all(design in designs for design in table[list(plant.rows)].to_dict("records"))


@pytest.mark.parametrize("seed", range(6))
def test_upgrades_and_outages_against_brute_force(seed):
    """Every unit is up 90% of the time, and is mended in 10 hours."""
    plant = wired_plant(seed)
    designs = [design for design in plant.designs() if plant.states(design)[2].any()]
    today = designs[len(designs) // 4]
    crisp = {"availability": "", "mtbf": 90, "mttr": 10}
    rows = (row | {"installed": today[name]} | ({} if "needs" in row else crisp) for name, row in plant.rows.items())
    system = system_of(*rows)

    def outcome(design):
        items, up, works = plant.states(design)
        units = np.array([design[name] for name, _ in items])
        chance = np.where(up, 1 - 0.1**units, 0.1**units).prod(axis=1)
        restores = [~works & works[np.arange(len(up)) | 1 << place] for place in reversed(range(len(items)))]
        pace = sum(chance[states].sum() * count / 10 for states, count in zip(restores, units, strict=True))
        down = chance[~works].sum()
        return down, plant.objectives(design)[1] - plant.objectives(today)[1], 8760 * pace / (1 - down)

    true = np.array([outcome(design) for design in designs if all(design[name] >= today[name] for name in today)])
    assert umrap.evaluate(system, list(today.values())).outages_per_year[0] == pytest.approx(outcome(today)[2])
    most = np.median(true[:, 2]) * (1 + 1e-6) if seed % 2 else np.inf
    table = umrap.solve(system, upgrade=True, limits={"outages": most} if seed % 2 else None).to_frame()
    true = true[true[:, 2] <= most]
    assert fronts_of(table)[0] == pytest.approx(front_of(true[:, 0], true[:, 1]), rel=1e-8, abs=1e-9)


def test_planned_work_on_trains_that_share():
    trains = [group("S", "any"), *(group(name, "all", "S", planned_downtime=876) for name in "AB")]
    rows = [unit("Pump A", "A"), unit("Pump B", "B"), unit("Tank", "A; B")]
    assert unavailability(system_of(*trains, *rows)) == pytest.approx(1 - 0.9 * (0.8 * 0.99 + 0.2 * 0.9))
    with pytest.raises(umrap.InputError, match=r'Row 2 \(A\), column planned_downtime: .* its sharing "Tank"'):
        system_of(trains[0], trains[1] | {"needs": "any"}, trains[2], *rows)


def test_a_group_that_shares_has_one_copy_in_any_design():
    with pytest.raises(umrap.InputError, match="Subsystem A: This group shares a row"):
        umrap.evaluate(system_of(*TRAINS, unit("Tank", "A; B")), [2, 1, 1, 1])


def mesh(width, height):
    """Each node is linked both ways to those beside it, and to one across."""
    steps = [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, -1)]
    nodes = list(itertools.product(range(width), range(height)))
    return [[nodes.index(near) for a, b in steps if (near := (x + a, y + b)) in nodes] for x, y in nodes]


def test_a_mesh_against_listing_its_states():
    links, rng = mesh(4, 5), np.random.default_rng(0)
    links[0] = []
    chances = rng.uniform(0.6, 0.95, 20).round(3)
    rows = [unit(f"N{i}", "Net", "; ".join(f"N{j}" for j in links[i]), availability=chances[i]) for i in range(20)]
    system = system_of(group("Net", "N19 & N15"), *(rows[i] for i in rng.permutation(20)))

    up = [np.arange(2**20) >> node & 1 == 1 for node in range(20)]
    live, before = [up[0], *[up[0] & False] * 19], -1
    while (count := sum(map(np.count_nonzero, live))) != before:
        before = count
        for node in range(1, 20):
            live[node] = up[node] & np.logical_or.reduce([live[feeder] for feeder in links[node]])
    chance = np.ones(1)
    for node in range(20):
        chance = np.concatenate([chance * (1 - chances[node]), chance * chances[node]])
    assert unavailability(system) == pytest.approx(chance[~(live[19] & live[15])].sum(), rel=1e-11)


def test_a_mesh_is_solved_under_a_limit():
    links = mesh(4, 5)
    rows = [
        unit(f"N{i}", "Net", "; ".join(f"N{j}" for j in links[i] if i), unit_cost=3 + i % 7, weight=1 + i % 3, max=2)
        | {"min": int(i in (0, 19))}
        for i in range(20)
    ]
    table = umrap.solve(
        system_of(group("Net", "N19"), *rows), limits={"weight": 9}, verify=False, colony_size=20, cycles=10
    ).to_frame()
    assert table.total_weight.max() <= 9 and table.expected_unavailability.min() < 1 - 0.9**5


@pytest.mark.public_data
def test_the_aralia_fault_trees():
    with public_case("aralia/answers.csv").open() as answers:
        for row in csv.DictReader(answers):
            system = umrap.load(public_case(f"aralia/{row['tree']}.csv"))
            assert unavailability(system) == pytest.approx(float(row["unavailability"]), rel=1e-8)


@pytest.mark.parametrize("least", [0, 1])
def test_a_tank_of_two_trains_is_one_tank_and_leaves_no_network(least):
    trains = [group("Dosing", "any"), *(group(name, "all", "Dosing", min=least) for name in "AB")]
    system = system_of(*trains, unit("Pump A", "A"), unit("Pump B", "B"), unit("Tank", "A; B"))
    [row] = umrap.evaluate(system, [1] * 6).to_dict("records")
    assert (row["expected_availability"], row["expected_cost"]) == pytest.approx((0.99 * 0.9, 3))
    assert not any(isinstance(node, Group) and node.needs.is_network for node in walk(system.structure))


def test_a_long_chain_is_a_series():
    rows = [unit(f"U{i}", fed_by=f"U{i - 1}" if i else "") for i in range(300)]
    assert system_of(*rows).structure == Group.needing(300, *range(300))


def test_a_loop_never_feeds_itself_and_a_dead_end_is_still_paid_for():
    rows = [unit("Grid"), unit("Bus", fed_by="Grid; Spur"), unit("Spur", fed_by="Bus"), unit("Load", fed_by="Bus")]
    [row] = umrap.evaluate(system_of(*rows), [1, 1, 2, 1]).to_dict("records")
    assert (row["expected_availability"], row["expected_cost"]) == pytest.approx((0.9**3, 5))
    cheapest = umrap.solve(system_of(*rows)).to_frame().iloc[0]
    assert (cheapest.expected_availability, cheapest.expected_cost) == pytest.approx((0.9**3, 4))


def test_groups_forty_deep():
    rows = [group(f"G{i}", "any" if i % 2 else "all", f"G{i - 1}" if i else "") for i in range(40)]
    system = system_of(*rows, *(unit(f"U{i}", f"G{i}", max=1 + i // 37) for i in range(40)))
    up = 0.9
    for i in reversed(range(39)):
        up = 1 - 0.1 * (1 - up) if i % 2 else 0.9 * up
    assert umrap.solve(system).to_frame().expected_availability.min() == pytest.approx(up)


def test_a_simplified_gate_decides_alike_and_keeps_its_members():
    rng = np.random.default_rng(0)
    for _ in range(150):
        parts = list(range(5))
        for _ in range(7):
            some = tuple(parts[i] for i in rng.integers(len(parts), size=rng.integers(1, 4)))
            parts.append(Gate(int(rng.choice([1, len(some), min(2, len(some))])), some))
        gate, simpler = parts[-1], simplified(parts[-1])
        assert set(simpler.mentions()) == set(gate.mentions())
        for state in itertools.product((False, True), repeat=5):
            assert simpler.works(state.__getitem__) == gate.works(state.__getitem__)


TRAINS = [group("A", "all"), group("B", "all"), unit("Pump", "A")]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([unit("Grid"), unit("Bus", fed_by="Gird")], r'Row 2 \(Bus\), column fed_by: No row .*"Gird". Write "Grid"'),
        ([unit("Bus", fed_by="Bus")], r"Row 1 \(Bus\), column fed_by: A row cannot feed itself"),
        (
            [unit("Grid"), unit("Bus", "G", "Grid")],
            r'Row 2 \(Bus\), column fed_by: This row is in "G", and "Grid" is not',
        ),
        ([unit("A", fed_by="B"), unit("B", fed_by="A"), unit("C")], r"Row 1 \(A\), column fed_by: No source reaches"),
        (
            [unit("S"), unit("A", fed_by="S; B"), unit("B", fed_by="A")],
            r"Row 2 \(A\), column fed_by: .* only each other",
        ),
        (
            [group("G", "any"), unit("S", "G"), unit("A", "G", "S; B"), unit("B", "G", "A")],
            r"Row 1 \(G\), column needs: .* each feeds another",
        ),
        ([group("G", "2"), unit("S", "G"), unit("A", "G", "S")], r'column needs: .* feed nothing: "A"'),
        ([unit("S", min=0), unit("A", fed_by="S")], r"Row 1 \(S\), column min: The plant cannot work without"),
        ([*TRAINS, unit("Tank", "A; Bb; B")], r'Row 4 \(Tank\), column part_of: No group is named "Bb"'),
        ([group("A", "all", max=2), *TRAINS[1:], unit("Tank", "A; B")], r'Row 1 \(A\), column max: .* shares "Tank"'),
        (
            [group("A", "all", "C; B"), group("B", "all", "A"), group("C", "all")],
            r'Row 1 \(A\), column part_of: .* "A" is part of "B" is part of "A"',
        ),
    ],
)
def test_bad_wiring_names_its_row(rows, message):
    with pytest.raises(umrap.InputError, match=message):
        system_of(*rows)


@pytest.mark.parametrize("cell", ["Pump; Motor", "Pump; spare parts", "Skid; north", "Skid; Pump"])
def test_a_cell_that_names_no_two_groups_is_one_name(cell):
    def plant(name):
        return system_of(group("Skid", "any"), unit("Fan", "Skid"), unit("Pump", name), unit("Motor", name))

    assert unavailability(plant(cell)) == unavailability(plant("Drive"))
    assert any(f'No row is named "{cell}"' in notice for notice in plant(cell).notices)


def test_a_name_with_a_semicolon_stays_whole():
    with_row = system_of(group("A; B", "any"), group("A", "all"), unit("X", "A; B"), unit("Y", "A; B; A"))
    assert unavailability(with_row) == pytest.approx(0.1)
    assert 'No row is named "P; Q"' in system_of(unit("X", "P; Q")).notices[-1]
