import json
import re

import pandas as pd
from playwright.sync_api import expect

from tests.support import DATA, HOSTILE_NAMES, PAPER, hostile_csv, system_of
from umrap_app.services.store import Store
from umrap_app.services.workspace import Workspace
from umrap_core import load, solve
from umrap_core.model.settings import Settings
from umrap_core.study.document import Study
from umrap_core.words import numbers

TABLE = ".umrap-table:not(.umrap-ticks)"


def table_of(user):
    user.click("Download")
    with user.page.expect_download() as download:
        user.page.locator(".st-key-system_csv button").click()
    user.page.keyboard.press("Escape")
    return pd.read_csv(download.value.path(), dtype=str)


def test_edit_run_filter_choose_and_export(new_user):
    user = new_user()
    user.example("The paper's case study")
    user.edit(1, 2, "L(0.004, 0.006)")
    user.edit(2, 2, "soon")
    user.sees('Row 2 (S2), column Failure rate (/h): "soon" cannot be read')
    user.go("Solve")
    user.go("System")
    user.edit(2, 2, "2e-3")
    user.click("Find the best designs")
    user.slide("nines", 0.3)
    user.slide("budget", 0.6)
    user.tick(1)
    chart = user.chart()
    cost = chart.evaluate("chart => chart._fullData.find(trace => trace.name === 'Intersected').x[40]")
    zoom = [cost - 20, cost + 20]
    chart.evaluate("(chart, [a, b]) => Plotly.relayout(chart, {'xaxis.range[0]': a, 'xaxis.range[1]': b})", zoom)
    clicked = user.click_point("Intersected", 40)
    user.page.wait_for_function(
        "zoom => `${document.querySelector('.js-plotly-plot')?.layout?.xaxis.range}` === `${zoom}`", arg=zoom
    )
    assert "99.9" in user.page.locator(".umrap-ticks tbody tr").first.inner_text()  # as text, to read and to copy

    rows = load(PAPER).table.records()
    rows[0]["failure_rate"], rows[1]["failure_rate"] = "L(0.004, 0.006)", "0.002"
    availability, budget = (
        user.page.locator(f".st-key-{key}_text input").input_value() for key in ("availability", "budget")
    )
    result = solve(system_of(*rows))
    expected = result.to_frame(min_availability=float(availability[:-1]) / 100, max_cost=float(budget))
    assert (
        result.designs.cost.min()
        < expected.expected_cost.min()
        < expected.expected_cost.max()
        < result.designs.cost.max()
    )
    user.sees(f"reaches {availability} on average costs {numbers.amount(expected.expected_cost[0])}")
    pd.testing.assert_frame_equal(
        pd.read_csv(user.download("All that qualify"))[expected.columns], expected, rtol=1e-9, atol=0
    )
    chosen = expected[expected.expected_cost.isin([expected.expected_cost[0], clicked])].reset_index(drop=True)
    assert len(chosen) == 2
    pd.testing.assert_frame_equal(pd.read_csv(user.download("Chosen"))[expected.columns], chosen, rtol=1e-8, atol=0)


def test_decide_then_refresh_and_restart(new_user, server):
    user = new_user()
    user.click("Find the best designs")
    user.type("availability_text", "99.99")
    user.sees("The belief that it reaches 99.99% is 0.74")
    user.tick(1)
    user.pick("belief", "with belief 0.9")
    user.sees("reaches 99.99% with belief 0.9 costs 1,166,000")
    user.tick(1)
    user.go("Inspect")
    user.type("typed_design", "1,3,4,2,2,4,1,2,6")
    user.tab("Designs that beat it")
    user.sees("It is beaten by")
    visited = user.page.evaluate("history.length")
    user.go("Compare")
    assert user.page.evaluate("history.length") == visited + 1  # so Back takes one press
    before = user.page.locator(TABLE).inner_text()
    assert all(cost in before for cost in ("1,148,750", "1,039,750", "1,166,000"))

    user.visit(user.page.url)
    assert user.page.locator(TABLE).inner_text() == before
    address = user.page.url
    server.kill()
    server.start()
    user.visit(address)  # a deep link into a server that has just started
    expect(user.page.locator(TABLE)).to_have_text(before, use_inner_text=True)
    user.settle()

    user.click_point("A", 0)
    assert "1,039,750" not in user.page.locator(TABLE).inner_text()
    user.tab("Against a baseline")
    user.click("Keep this run as the baseline")
    user.go("System")
    user.edit(1, 3, "Z(24, 48, 96)")
    user.go("Compare")
    user.sees("These results are stale")
    user.click("Run again")
    user.tab("Against a baseline")
    assert "Transformer\tMTTR (h)\tZ(48, 120, 336)\tZ(24, 48, 96)" in user.text()
    expect(user.page.locator(".js-plotly-plot")).to_have_count(2)


def test_two_tabs_a_study_file_and_deletion(new_user, tmp_path):
    first = new_user()
    first.go("Studies")
    first.type("study_name", "North plant")
    second = new_user(first.page.url)
    first.type("study_name", "North plant, revised")
    second.type("study_name", "South plant")
    second.sees("changed or deleted in another tab")
    assert second.page.url != first.page.url

    saved = tmp_path / "study.json"
    saved.write_bytes(first.download("Download the study").read_bytes())
    assert json.loads(saved.read_text())["name"] == "North plant, revised"
    first.visit(first.page.url)
    first.sees("South plant (copy)")
    first.page.get_by_role("button", name="Delete").first.click()
    first.click("Delete for good")
    assert "South plant" not in first.text()

    second.go("System")
    second.upload(saved)
    second.click("Open as a new study")
    expect(second.page.locator(".st-key-title input")).to_have_value("North plant, revised")


def test_a_question_in_the_preview_is_answered_with_a_click(new_user, tmp_path):
    path = tmp_path / "winches.csv"
    path.write_text("Equipment,Fleet MTBF (years),MTTR (h),Price\nHoist,2,8,400\n")
    user = new_user()
    user.upload(path)
    expect(user.button("Open as a new study")).to_be_disabled()
    user.click("Read it as MTBF")
    user.click("Undo my corrections")
    expect(user.button("Open as a new study")).to_be_disabled()
    user.click("Read it as MTBF")
    user.click("Open as a new study")
    assert table_of(user).values.tolist() == [["Hoist", "17520", "8", "400"]]


def test_a_spreadsheet_is_previewed_corrected_and_then_opened(new_user, tmp_path):
    path = tmp_path / "quote.csv"
    path.write_text(
        "Quote 7\nEquipment;Life;MTTR (days);Price\nPump;3,5;1;4.200 €\nValve;n/a;0,5;310 €\nFan;6;0,25;800 €\n",
        "utf-16",
    )
    user = new_user()
    user.upload(path)
    expect(user.button("Open as a new study")).to_be_disabled()
    user.tab("Columns and units")
    user.pick("import_target_1", "MTBF")
    user.pick("import_unit_1", "years")
    user.sees("Row 4 (Valve)")
    user.page.get_by_text("Drop the 1 row").click()
    user.settle()
    user.click("Open as a new study")
    assert table_of(user).values.tolist() == [["Pump", "30660", "24", "4200 €"], ["Fan", "52560", "6", "800 €"]]

    user.click("Describe a value")
    user.page.get_by_label("Highest", exact=True).last.fill("5 years")
    user.page.keyboard.press("Enter")
    user.settle()
    user.click("Put it in the table")
    assert table_of(user).mtbf[0] == "Z(30660, 30660, 43800)"


def test_names_stay_text_on_every_page_and_in_the_report(new_user, server, tmp_path):
    path = tmp_path / "![x](y).csv"
    path.write_text(hostile_csv())
    user = new_user()
    requests = []
    user.page.on("request", lambda request: requests.append(request.url))

    def check(names=HOSTILE_NAMES):
        text = user.page.locator("body").inner_text()
        assert all(name in text for name in names)
        assert not user.page.locator("img[src=y], img[src=x]").count()
        assert not user.page.locator("b, tspan[style*=bold]").get_by_text("x", exact=True).count()

    user.upload(path)
    user.click("Open as a new study")
    check()
    user.click("Find the best designs")
    check()
    user.tick(2)
    user.click_point("Intersected", 3)
    report = user.download("Report")
    user.go("Inspect")
    for tab in (
        "What to buy",
        "Best next unit",
        "What to pin down",
        "Confidence",
        "Designs that beat it",
        "Downtime and cost",
    ):
        user.tab(tab)
        check()
    assert set(user.page.locator(".ytick:visible").all_text_contents()) == set(HOSTILE_NAMES)
    user.type("typed_design", "1,1,no,1")
    user.sees("Subsystem ![x](y):")
    for page, names in (("Compare", HOSTILE_NAMES), ("Solve", ["![x](y)"]), ("Studies", [])):
        user.go(page)
        check(names)
    assert not [
        url for url in requests if not url.startswith((server.url, "blob:", "data:")) or url.endswith(("/x", "/y"))
    ]

    (tmp_path / "report.html").write_bytes(report.read_bytes())
    user.page.route(re.compile("^http"), lambda route: route.abort())
    user.page.goto((tmp_path / "report.html").as_uri())
    expect(user.page.locator(".js-plotly-plot")).to_have_count(6)
    check()
    user.sees("proved complete")


def test_from_sizes_and_a_load_curve_to_an_export(new_user, tmp_path):
    load_curve = [120] * 40 + [95] * 35 + [60] * 25
    (tmp_path / "bad.csv").write_text("Load\n120\nplenty\n")
    (tmp_path / "load.csv").write_text("\n".join(["Load", *map(str, load_curve)]))
    user = new_user()
    user.upload(DATA / "gas_plant.csv")
    user.click("Open as a new study")
    user.tab("Demand")
    upload = user.page.locator(".st-key-demand_file input[type=file]")
    upload.set_input_files(tmp_path / "bad.csv")
    user.sees("plenty")
    upload.set_input_files(tmp_path / "load.csv")
    expect(user.page.locator(".js-plotly-plot:visible")).to_be_visible()
    user.settle()
    user.click("Find the best designs")
    user.type("availability_text", "99.5%")
    user.sees("a production availability of 99.5")
    user.sees(re.compile("costs 23,75[23]"))  # a half, which rounding errors tip either way
    exported = pd.read_csv(user.download("All that qualify"))
    assert round(exported.expected_cost[0], 6) == 23752.5 and exported.installed_capacity[0] >= 120
    user.go("Inspect")
    user.tab("Output")
    user.sees("Of the lost output")


def test_eight_users_at_once(new_user, server):
    store, addresses = Store(server.data_folder), []
    slow = Settings("paper", colony_size=2000, cycles=10_000)
    for index in range(8):
        table = load(DATA / ("plant_200.csv" if index < 2 else "plant_8.csv")).table
        workspace = Workspace(
            store, Study(f"Study of user {index}", table, slow if index < 2 else Settings(seed=index))
        )
        workspace.save()
        addresses.append(f"{server.url}/{'' if index >= 6 else 'solve'}?study={workspace.id}")
    users = [new_user(address) for address in addresses]
    for index in (6, 7):
        users[index].edit(1, 1, f"Unit of user {index}")
    for index, user in enumerate(users):
        user.button("Find the best designs" if index >= 6 else "Run").click()
    users[0].button("Cancel").wait_for()
    users[0].click("Cancel")
    users[0].sees("The run was cancelled")
    for index, user in enumerate(users[2:], start=2):
        user.sees("143 designs, proved complete")
        assert set(re.findall(r"of user (\d)", user.text())) == {str(index)}
    users[1].sees("The bee colony is searching")
    users[1].click("Cancel")
    assert [user.page.url.split("?")[1] for user in users] == [address.split("?")[1] for address in addresses]


def test_a_price_brings_its_chart(new_user):
    user = new_user()
    user.example("The paper's case study")
    user.click("Find the best designs")
    user.click("Price and outages")
    user.type("downtime_cost", "50")
    user.sees("Spending more cuts the cost of downtime")
    user.type("downtime_cost", "")
    user.sees("The best trade-offs between cost and availability")


def test_the_main_button_can_be_read_in_both_themes(new_user):
    user = new_user()
    for scheme in ("dark", "light"):
        user.page.emulate_media(color_scheme=scheme)
        user.visit(user.page.url)
        colours = user.button("Find the best designs").evaluate(
            "button => [getComputedStyle(button).color, getComputedStyle(button).backgroundColor]"
        )
        text, ground = map(luminance, colours)
        assert (text + 0.05) / (ground + 0.05) >= 4.5


def luminance(colour):
    """As WCAG defines it."""
    channels = [int(channel) / 255 for channel in re.findall(r"\d+", colour)]
    red, green, blue = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue
