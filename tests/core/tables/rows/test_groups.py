import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import system_of
from umrap_core import InputError, evaluate
from umrap_core.model.gates import Gate
from umrap_core.tables.cells.needs import name_in_needs, parse_needs, renamed_in_needs

MEMBERS = ["A", "B b", "R&D (old)", 'Pipe 6"']
fuzz = settings(derandomize=True, database=None, deadline=None, max_examples=300)


def unit(name, part_of="", **cells):
    return {"subsystem": name, "part_of": part_of, "availability": 0.9} | cells


def group(name, needs, part_of="", **cells):
    return {"subsystem": name, "part_of": part_of, "needs": needs} | cells


@pytest.mark.parametrize(
    ("text", "gate"),
    [
        ("ALL", Gate.of(4, 4)),
        ("any", Gate.of(1, 4)),
        ("2", Gate.of(2, 4)),
        ("3 of 4", Gate.of(3, 4)),
        ("A", Gate(1, (0,))),
        ('A|b B & "R&D (old)"', Gate(1, (0, Gate(2, (1, 2))))),
        ('(A | B b) & "Pipe 6""" & A', Gate(3, (Gate(1, (0, 1)), 3, 0))),
    ],
)
def test_needs(text, gate):
    assert parse_needs(text, MEMBERS) == gate


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("5", "from 1 to 4"),
        ("0", "from 1 to 4"),
        ("2 of 3", "has 4 members"),
        ("A &", "missing at the end"),
        ("A & | B b", r"missing before \|"),
        ("(A | B b", "never closed"),
        ("A | B b)", "never opened"),
        ('A | "B b', "never closed"),
        ("A | B c", 'Write "B b"'),
        ("A | R&D", "goes in double quotes"),
        ("(" * 41 + "A" + ")" * 41, "more than 40 deep"),
        ("|".join("A" * 601), "more than 600 times"),
    ],
)
def test_bad_needs_get_a_cure(text, message):
    with pytest.raises(InputError, match=message):
        parse_needs(text, MEMBERS)


@fuzz
@given(
    st.lists(
        st.sampled_from([*'&|()" 2', "any", *MEMBERS, *map(name_in_needs, MEMBERS)]) | st.text(max_size=2), max_size=12
    )
)
def test_any_text_gives_a_gate_or_a_cure(pieces):
    try:
        gate = parse_needs("".join(pieces), MEMBERS)
    except InputError as error:
        assert str(error)
    else:
        assert gate.works(lambda member: True) and not gate.works(lambda member: False)


@fuzz
@given(
    st.lists(
        st.tuples(
            st.sampled_from("ABCD"),
            st.sampled_from(["", *"ABCDE"]),
            st.sampled_from(["", "", "all", "any", "2", "A|B", "C&D|C"]),
            st.sampled_from(["", "0"]),
        ),
        max_size=5,
    )
)
def test_any_rows_give_a_tree_or_name_a_row(rows):
    cells = [
        (group(name, needs, parent) if needs else unit(name, parent)) | {"min": least}
        for name, parent, needs, least in rows
    ]
    try:
        system = system_of(unit("Z"), *cells)
    except InputError as error:
        assert all(problem.row and problem.column for problem in error.problems)
    else:
        assert sorted(system.holders) == list(range(len(system.names)))


def test_renaming_a_member():
    assert renamed_in_needs('A & ("R&D" | AA) | A', "A", "X|Y") == '"X|Y" & ("R&D" | AA) | "X|Y"'
    assert renamed_in_needs("any", "any", "X") == "any"


def ladder(pairs):
    """Written so that neither its own order nor the table's factors well."""
    names = [f"{side}{i}" for side in "LR" for i in range(pairs)]
    needs = " | ".join([" & ".join(names), *(f"L{i} & R{i}" for i in range(pairs))])
    return [group("G", needs), *(unit(name, "G") for name in names)]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            [group("G", "all", "H"), group("H", "all", "G")],
            r'Row 1 \(G\), column part_of: .* "G" is part of "H" is part of "G"',
        ),
        ([unit("A", "A")], r"^Row 1 \(A\), column part_of: A group cannot hold itself"),
        ([group("G", "any"), unit("A")], r"Row 1 \(G\), column needs: The group has no members"),
        (
            [group("G", "A | C"), unit("A", "G"), unit("B", "G"), unit("C")],
            r'Row 1 \(G\), column needs: "C" is no member',
        ),
        ([group("G", "A | B"), *(unit(name, "G") for name in "ABC")], r'Row 1 \(G\), column needs: It never uses "C"'),
        ([group("G", "all", mtbf=9), unit("A", "G")], r"Row 1 \(G\), column mtbf: A group takes no mtbf"),
        ([group("G", "all", crews=1), unit("A", "G")], "Each member has its own crews"),
        ([{"subsystem": "G"}, unit("A", "G")], r"^Row 1 \(G\), column needs: .* so it is a group[^\n]*$"),
        ([unit("A", min=0)], r"Row 1 \(A\), column min: The plant cannot work without"),
        (
            [group("G", "A & (B | C)"), *(unit(n, "G", min=0) for n in "ABC")],
            r'^Row 2 \(A\), column min: "G" cannot work[^\n]*$',
        ),
        ([unit("A", "G", option="x"), unit("A", "H", option="y")], r"Row 2 \(A\), column part_of: Options of one"),
        ([*(group(f"G{i}", "all", f"G{i + 1}") for i in range(41)), unit("A", "G0")], "more than 40 groups deep"),
        ([unit(f"A{i}", "G") for i in range(201)], r"Row 201 \(A200\), column part_of: .* more than 200 members"),
        (ladder(24), r"Row 1 \(G\), column needs: This network is too intricate"),
        ([unit("A", planned_downtime=2000)], r"Row 1 \(A\), column planned_downtime: .* over a year"),
    ],
)
def test_a_bad_tree_names_its_row(rows, message):
    with pytest.raises(InputError, match=message):
        system_of(*rows)


def test_a_group_with_no_row_needs_all_and_is_pointed_out():
    system = system_of(unit("A", "Train"), unit("B", "Train"))
    assert system.names == ("A", "B") and 'No row is named "Train", under part_of in rows 1-2' in system.notices[-1]
    assert evaluate(system, [1, 1]).expected_availability[0] == pytest.approx(0.81)


def test_needs_counts_only_beside_part_of():
    system = system_of(unit("A", needs="spares"))
    assert not system.has_groups and "needs has no effect" in system.notices[0]


def test_the_bounds_of_a_group_by_default():
    rows = [
        group("G", "any"),
        group("H", "all", "G", required=2),
        group("I", "all", "G", min=0),
        unit("A", "H"),
        unit("B", "I"),
    ]
    assert [(row.required, row.min, row.max) for row in system_of(*rows).components[:3]] == [
        (1, 1, 1),
        (2, 2, 2),
        (1, 0, 1),
    ]


def test_a_vote_of_the_most_members():
    system = system_of(group("G", "100"), *(unit(f"A{i}", "G", availability=0.5) for i in range(199)))
    assert evaluate(system, [1] * 200).expected_availability[0] == pytest.approx(0.5)
