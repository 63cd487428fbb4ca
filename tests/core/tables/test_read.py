import pytest

from tests.core.tables.reading import notices, read, refusal, sample, system
from umrap_core.errors import InputError
from umrap_core.model.distributions import linear, plain, zigzag
from umrap_core.tables.read import parse_rows
from umrap_core.tables.rows.system import build_system

HEADER = "subsystem,mtbf,mttr,unit_cost\n"
ROWS = 'Pump,"L(20000, 35000)",12.5,1200\nKühler,87600,48,2500.5\n'
CLEAN = HEADER + ROWS


SAME_AS_CLEAN = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")},
    "windows": CLEAN.replace("\n", "\r\n") + "\x1a",
    "old mac": CLEAN.replace("\n", "\r"),
    "capitals": HEADER.upper() + ROWS,
    "unquoted": CLEAN.replace('"', ""),
    "fenced": f"```csv\n{CLEAN}```\n",
    "one column": "".join('"' + line.replace('"', '""') + '";;\n' for line in CLEAN.splitlines()),
    "german": "sep=;\nName;MTBF;MTTR;Preis\nPump;L(20.000; 35.000);12,5;1.200 €\nKühler;87.600;48;2.500,50 €\n",
    "tabs": "Equipment\tMTTF Hr\tMTTR\tPrice\nPump\t20,000–35,000\t12.5\t$1,200\nKühler\t10 years\t2 d\t$2,500.50\n",
    "markdown": "Our data:\n\n| **Item** | MTBF | MTTR | Cost |\n|:--|--:|---|---|\n"
    "| **Pump** | `L(20000, 35000)` | 12.5 | 1200 |\n| Kühler | 87600 | 48 | \\$2500.5 |\n",
    "aligned": "Item    MTBF (h)         MTTR  Cost\n"
    "Pump    L(20000, 35000)  12.5  1200\nKühler  87600            48    2500.5",
    "spaces": "subsystem mtbf mttr unit_cost\nPump L(20000, 35000) 12.5 1200\nKühler 87600 48 2500.5",
    "remarks": f"Plant A, 2024\n# by hand\n\n{HEADER}# Old pump,1,1,1\n{ROWS},,,\n"
    "Total,1000,60.5,3700.5\nSource: vendor\n",
    "header again": HEADER + ROWS.replace("\n", "\n" + HEADER, 1),
    "extra columns": ",Notes,Name,MTBF,MTTR,Cost,\n"
    '0,"a\nb",Pump,20000-35000,12.5,1200,\n1,v1.2,Kühler,87600,48,2500.5,\n',
    "units below": "Name,MTBF,MTTR,Cost\n,1000 h,[min],k$\nPump,20-35,750,1.2\nKühler,87.6,2880,2.5005\n",
    "units above": ",khrs,min,\nName,MTBF,MTTR,Cost\nPump,20-35,750,1200\nKühler,87.6,2880,2500.5\n",
    "unit columns": "Name,MTBF,Unit,MTTR,MTTR unit,Cost\n"
    "Pump,20000-35000,h,12.5,h,1200\nKühler,10,years,2,days,2500.5\n",
    "range columns": "Name,MTBF max,MTBF min,MTTR,Cost\nPump,35000,20000,12.5,1200\nKühler,87600,,48,2500.5\n",
    "transposed": "subsystem,Pump,Kühler\nmtbf,20000-35000,87600\nmttr,12.5,48\nunit_cost,1200,2500.5\n",
    "placeholders": "Name,MTBF,MTTR,Cost,crews,λ\nPump,20000-35000,12.5,1200,n/a,-\nKühler,87600,48,2500.5,—,\n",
}


@pytest.mark.parametrize("name", SAME_AS_CLEAN)
def test_files_as_people_save_them(name):
    imported = read(SAME_AS_CLEAN[name])
    assert imported.checked_system() == system(CLEAN)
    assert build_system(imported.table) == system(CLEAN)


def test_a_clean_file_keeps_its_text_and_gets_one_line():
    imported = read(CLEAN)
    assert imported.table.rows[0] == ("Pump", "L(20000, 35000)", "12.5", "1200")
    assert imported.table.lines == (2, 3)
    assert tuple(map(str, imported.notices)) == ("Read mtbf in hours (assumed); mttr in hours (assumed).",)


def test_the_preview_tells_how_each_column_was_read():
    imported = read("Title\nItem,λ (FIT),MTTR,Notes,Notes\nPump,500,8,a,b\n")
    assert [(c.key, c.target, c.unit, c.is_unit_assumed) for c in imported.columns] == [
        ("Item", "subsystem", "", False),
        ("λ (FIT)", "failure_rate", "FIT", False),
        ("MTTR", "mttr", "hours", True),
        ("#4", None, "", False),
        ("#5", None, "", False),
    ]
    assert (imported.rows[0].line, imported.rows[0].cell(1)) == (3, "500")
    assert imported.table.rows == (("Pump", "8", "5e-07"),)
    assert '("Title"): row 1' in imported.notices[1].finding


def test_a_handbook_table_with_two_header_rows():
    text = (
        "Item,Failure rate (per 10^6 hours),,,,Active rep. hrs,Repair (manhours),,\n"
        ",Lower,Mean,Upper,SD,,Min,Mean,Max\n"
        "Pump,10,20,50,12,8,1,30,100\n"
    )
    (pump,) = system(text).components
    assert (pump.failure_rate, pump.mttr, pump.min, pump.max) == (zigzag(1e-5, 2e-5, 5e-5), plain(8), 1, 6)


def test_unknown_headers_are_a_problem_until_they_are_mapped():
    text = "Data sheet\nWhat,Where,Life (years),Fix,Cost\nPump,East,2,3,9\n"
    imported = read(text)
    assert imported.system is None
    assert "No column gives mtbf or failure_rate" in imported.refusals[0].what
    columns = (
        ("where", "subsystem"),
        ("What", "subsystem"),
        ("Life (years)", "mtbf"),
        ("#4", "mttr"),
        ("Cost", "ignore"),
    )
    mapped = system(text, columns=columns, units=(("mttr", "days"),))
    (pump,) = mapped.components
    assert (mapped.names, pump.mtbf, pump.mttr, pump.unit_cost) == (("East Pump",), plain(17520), plain(72), plain(1))


def test_a_file_with_no_header_is_mapped_by_place():
    text = "Pump,1000,2000,8\nFan,3000,4000,4\n"
    assert "There is no header" in refusal(text)
    mapped = system(text, columns=(("#2", "mtbf"), ("#3", "mtbf"), ("#4", "mttr")))
    assert (mapped.names, mapped.components[0].mtbf) == (("Pump", "Fan"), linear(1000, 2000))


def test_a_cells_unit_goes_before_the_users_and_that_before_the_headers():
    text = "Name,MTBF (years),MTTR\nA,10,1\nB,500 h,1\n"
    assert [c.mtbf for c in system(text, units=(("MTBF (years)", "days"),)).components] == [plain(240), plain(500)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        (HEADER, "no rows"),
        ("Name,MTBF (cycles),MTTR\nA,1000,1\n", '"cycles" is not understood'),
        ("Name,MTBF,MTTR\n,cycles,\nA,1000,1\n", '"cycles" is not understood'),
        ("Name,MTBF min,MTTR\nA,1000,1\n", "minutes or minimum"),
        ("Name,MTBF,MTBF,MTTR\nA,1000,2000,1\n", "could each be mtbf"),
        ("Name,MTBF,MTTR,Price,Cost\nA,1000,1,2,3\n", "could each be unit_cost"),
        ("Rates per million hours\nName,λ,MTTR\nA,0.002,1\n", 'Row 1 says "per million hours"'),
        ("Name,MTBF,MTTR\nA,500,1\nNote: times in days\n", 'Row 3 says "in days"'),
        ("MTBF (years) by item\nName,MTBF,MTTR\nA,500,1\n", 'Row 1 says "years"'),
        ("Name,MTBF,MTTR,Weight (kg)\nA,1000,8,500 g\n", "its column in kg"),
        ("Name,MTBF,MTTR\nA,50,000,8\n", "4 cells under 3 headers"),
        ("Name,MTBF,MTTR,Notes\nA,50,500,8,\nB,900,8,\n", "5 cells under 4 headers"),
        ('Name,MTBF,MTTR\nA,1000,8\n"B,1000,8\nC,1000,8\n', "Line 3 has a quotation mark"),
        ("Name;MTBF;MTTR\nA;1.234;8\n", "two ways"),
        ("Name\tMTBF\tMTTR\nA\t1,234\t8\n", "two ways"),
        ("Name;MTBF;MTTR\nA;1.234;8,5\nB;900;8.5\n", "two ways"),
        ("Name,MTBF,MTTR\nA,1000,8\nB,,\nC,1000,8\n", "Row 3 (B)"),
        ("Name,MTBF,MTTR\nA,1000,8\nName,MTBF (years),MTTR\nB,5,8\n", "Another table"),
        ("Name,MTBF,MTTR,Price (USD)\nA,1000,8,5 €\n", "its column in $"),
        ("Name,MTBF,MTTR,Price,Currency\nA,1000,8,5,EUR\nB,1000,8,5,USD\n", "Convert it"),
        ("Name,MTBF,Unit,MTTR\nA,1000,h,8\nB,1000,km,8\n", '"km" under "Unit"'),
        (b"\xd0\xcf\x11\xe0" + bytes(50), "damaged"),
        (bytes(range(256)) * 4, "not a text file"),
        ("<html><table>", "web page"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_doubt_gives_a_message_that_names_the_cause(text, words):
    assert words in refusal(text)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"columns": (("Life", "mtbf"),)}, 'No column is headed "Life"'),
        ({"columns": (("mtbf", "life"),)}, 'no column "life"'),
        ({"units": (("mtbf", "FIT"),)}, "not a unit for mtbf"),
        ({"where": (("subsystem", "Fan"),)}, "No row is kept"),
        ({"encoding": "ascii"}, "not valid ascii"),
        ({"encoding": "rot13"}, "no encoding"),
        ({"decimal": ","}, "decimal comma"),
        ({"decimal": ";"}, "decimal mark"),
    ],
)
def test_options_that_do_not_fit(options, words):
    assert words in refusal(CLEAN, **options)


def test_the_decimal_mark():
    text = "Name;MTBF;MTTR\nA;1.234;8\n"
    assert system(text, decimal=",").components[0].mtbf == plain(1234)
    assert system(text, decimal=".").components[0].mtbf == plain(1.234)
    round_thousands = system("Name\tMTBF\tMTTR\nA\t25,000\t8\n")
    assert round_thousands.components[0].mtbf == plain(25000)
    assert "read as thousands" in round_thousands.notices[1]
    assert system("Name;Availability (%)\nA;99,900\n").components[0].availability == plain(0.999)


@pytest.mark.parametrize("text", ["Name;MTBF;MTTR\nA;1.234;8\n", "Name,MTBF,MTTR\nA,50,500,8\n"])
def test_a_doubtful_cell_stays_bad_in_the_editor(text):
    with pytest.raises(InputError):
        build_system(read(text).table)


@pytest.mark.parametrize(("encoding", "name"), [("cp1251", "Насос охлаждения"), ("cp932", "冷却水ポンプ")])
def test_legacy_code_pages(encoding, name):
    data = f"subsystem,mtbf,mttr\n{name},1000,8\n".encode(encoding)
    assert "state its encoding" in notices(data)
    assert system(data, encoding=encoding).names == (name,)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", "Насос; Вентилятор; НАСОС; Клапан; Фильтр; ИБП; Двигатель 2; Котёл"),
        ("koi8_r", "Насос; Вентилятор"),
        ("gb18030", "水泵; 电机; 泵; 压缩机; 风机A; 阀门; 搅拌器; 变压器"),
        ("cp932", "ポンプ; 電動機; 冷却塔"),
        ("big5", "冷卻水泵; 馬達"),
        ("cp949", "펌프; 압축기"),
        ("cp1253", "Αντλία; Κινητήρας"),
        ("cp1252", "Kühler; Échangeur; Válvula; Tubulação; Öl ±5 °C; Bomba nº 2; µC"),
    ],
)
def test_one_word_is_enough_to_tell_the_code_page(encoding, names):
    for name in names.split("; "):
        assert system(f"Equipment,MTBF,MTTR\n{name},1000,8\nFan,900,8\n".encode(encoding)).names[0] == name


def test_a_short_russian_file():
    assert system(sample("legacy_encoding_guess")).names == ("Насос", "Motor", "Fan")


def test_a_header_in_a_labelled_comment():
    assert system("# Format: Type,MTBF,MTTR\nPump,1000,8\nFan,900,8\n", where=(("Type", "Fan"),)).names == ("Fan",)


def test_a_needed_cell_that_counts_as_empty_is_told_of_once():
    imported = read("Name,MTBF,MTTR,Crews\nPump,1000,NA,NA\nFan,900,8,1\n", drop_unusable=True)
    (notice,) = [notice for notice in map(str, imported.notices) if '"NA"' in notice]
    assert "this value is needed" in notice


def test_a_currency_in_a_header_reaches_the_cells():
    imported = read("Name;MTBF;MTTR;Price (€)\nPump;1000;8,5;40-60\nFan;900;8;1,125\nValve;900;8;3.500\n")
    assert [row[-1] for row in imported.table.rows] == ["40-60 €", "1.1250 €", "3500 €"]
    assert build_system(imported.table).currency == "€"
    assert '"3.500" is read as 3.5' in notices("Name,MTBF,MTTR,Price (€)\nPump,1000,8.5,3.500\n")


def test_a_stray_byte_does_not_garble_the_rest():
    data = "subsystem,mtbf,mttr,note\nKühler für Öl,1000,8,".encode() + b"\x92\n"
    assert system(data).names == ("Kühler für Öl",)


def test_unusable_rows_are_dropped_only_on_request():
    text = CLEAN + "Fan,0,8,1\nValve,n/a,8,1\n"
    kept = read(text)
    assert (kept.system, kept.unusable_rows, len(kept.table.rows)) == (None, (4, 5), 4)
    assert "--drop-unusable" in refusal(text)
    assert system(text, drop_unusable=True) == system(CLEAN)
    assert "Row 5 (Valve)" in notices(text, drop_unusable=True)
    assert "No row can be used" in refusal(HEADER + "Fan,0,8,1\n", drop_unusable=True)


def test_keeping_some_rows():
    text = "Name,Area,MTBF,MTTR\n" + "".join(f"P{i},{area},1000,8\n" for i, area in enumerate("xyzxy", start=2))
    assert system(text, rows=parse_rows("2, 5-")).names == ("P2", "P5", "P6")
    assert system(text, where=(("area", "X"), ("Area", "z")), rows=range(3, 9)).names == ("P4", "P5")


def test_repeated_names_never_become_options():
    by_column = system("Type,Notes,Vendor,MTBF,MTTR\nPump,a,Acme,1000,8\nPump,b,Best,2000,8\nFan,c,Acme,900,8\n")
    assert by_column.names == ("Pump Acme", "Pump Best", "Fan Acme")
    numbered = system("Name,MTBF,MTTR\nPump,1000,8\nPump,2000,8\nPump (1),900,8\n")
    assert numbered.names == ("Pump (2)", "Pump (3)", "Pump (1)")
    assert all("alternatives" in result.notices[1] for result in (by_column, numbered))


def test_a_group_that_is_named_once():
    text = "Category,Subclass,MTBF,MTTR\nBreaker,Fixed,1000,8\n,Drawout,2000,8\nCable,Buried,900,8\n"
    assert system(text, where=(("Category", "Breaker"),)).names == ("Breaker Fixed", "Breaker Drawout")


def test_a_parts_list_gives_the_rate_of_one_part():
    (part,) = system("Part,Qty,Total λ (FPMH),λp (FPMH),MTTR (h),MTTR (min)\nPSU,2,9,4.5,0.5,30\n").components
    assert (part.failure_rate, part.mttr) == (plain(4.5e-6), plain(0.5))


def test_best_and_worst_cases():
    (unit,) = system("Name,MTBF best case,MTBF worst case,Best MTTR,Worst MTTR\nA,4000,2000,1,5\n").components
    assert (unit.mtbf, unit.mttr) == (linear(2000, 4000), linear(1, 5))


def test_a_mapped_header_with_an_unclear_multiple_needs_its_unit():
    text, columns = "Name,λ ×10^6/h,MTTR\nA,4,1\n", (("#2", "failure_rate"),)
    assert "not understood as a unit" in refusal(text, columns=columns)
    assert system(text, columns=columns, units=(("#2", "FPMH"),)).components[0].failure_rate == plain(4e-6)


def test_a_plant_unit_is_no_unit_of_time():
    assert system("Name,Unit,MTBF,MTTR\nPump,A,1000,8\n").components[0].mtbf == plain(1000)


def test_options_under_one_name():
    result = system("Name,Option,MTBF,MTTR\nPump,A,1000,8\n,B,2000,8\nFan,,900,8\n")
    assert [len(subsystem.options) for subsystem in result.subsystems] == [2, 1]


def test_words_name_a_row_before_serial_numbers():
    assert system("Item,Description,MTBF,MTTR\n1,#1 pump,1000,8\n").names == ("#1 pump",)


def test_a_row_that_may_be_a_total_is_pointed_out():
    assert "suggest totals: rows 4-5" in notices(CLEAN + "Total for pumps,900,8,1\n,900,8,1\n")


@pytest.mark.parametrize("row", ["P,5000,4,$1,200", "P,5,000,4,900"])
def test_a_split_number_that_ends_under_the_notes(row):
    assert "Put quotes round" in refusal(f"Item,MTBF,MTTR,Price,Notes\n{row}\nQ,5000,4,$900\n")
    assert system("Item,MTBF,MTTR,Price,Notes\nP,5000,4,900,spare\nQ,5000,4,900\n").names == ("P", "Q")


def test_a_currency_in_a_column_of_thousands():
    assert "Write the bare number" in refusal("Item,MTBF,MTTR,Price (k€)\nP,5000,4,1200 €\n")


def test_a_standby_flag_is_not_taken_for_dormancy():
    flagged = system("Item,MTBF,MTTR,Standby\nP,5000,4,0\n")
    assert flagged.components[0].dormancy == 1 and "Not taken" in " ".join(flagged.notices)
    assert "dormancy" not in notices("Item,MTBF,MTTR,Standby\nP,5000,4,2\nQ,900,4,1\n")
    assert "Standby=dormancy" in notices("Item,MTBF,MTTR,Standby\nP,5000,4,cold\n")
