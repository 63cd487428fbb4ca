"""The public functions, given the wrong kind of thing."""

import io

import pytest

from tests.support import PAPER
from umrap_core import InputError, evaluate, load, solve

SYSTEM = load(PAPER)


@pytest.mark.parametrize(
    ("function", "arguments", "keywords", "words"),
    [
        (solve, ["plant.csv"], {}, r"system is 'plant.csv', but must be a System. .* load\("),
        (solve, [PAPER], {}, "must be a System"),
        (evaluate, ["plant.csv", [1]], {}, "must be a System"),
        (evaluate, [SYSTEM, 3], {}, "design is 3"),
        (load, [SYSTEM], {}, "path is a System"),
        (load, [io.StringIO()], {}, "must be a file name"),
        (load, ["a\0b"], {}, "must be a file name"),
        (load, [PAPER], {"columns": ["Life"]}, "columns"),
        (load, [PAPER], {"columns": {1: "mtbf"}}, "columns"),
        (load, [PAPER], {"units": {"mtbf": 3}}, "units"),
        (load, [PAPER], {"where": "Type=Pump"}, "where"),
        (load, [PAPER], {"rows": 5}, "rows"),
        (load, [PAPER], {"encoding": 1252}, "encoding"),
        (solve, [SYSTEM], {"limits": 400}, "limits"),
        (solve, [SYSTEM], {"limits": "weight=400"}, "limits"),
        (solve, [SYSTEM], {"progress": True}, "progress"),
        (solve, [SYSTEM], {"cancel": True}, "threading.Event"),
    ],
)
def test_the_error_names_the_argument_and_the_cure(function, arguments, keywords, words):
    with pytest.raises(InputError, match=words):
        function(*arguments, **keywords)


def test_limits_may_be_pairs():
    assert solve(SYSTEM, limits=[("weight", 400)]).settings.limits == (("weight", 400),)
