import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.driver import ROW_HEIGHT
from umrap_app.services.store import Store


def stored_rows(user, server):
    study, _ = Store(server.data_folder).open(user.page.url.split("study=")[1])
    return [row for row in study.table.records() if any(row.values())]


def test_from_a_blank_table_to_a_backup_and_its_export(new_user, server):
    user = new_user()
    user.click("New")
    user.type("title", "Site & supply")
    user.paste_on_empty_row(
        6, "Grid\t990\t10\t0\t1\t1\r\nGenerator\t900\t100\t500\t1\t1\r\nPump\t9990\t10\t40\t1\t2\r\n"
    )
    assert [row["subsystem"] for row in stored_rows(user, server)] == ["Grid", "Generator", "Pump"]

    user.click("Group rows")
    user.choose_several("group_members", "Grid", "Generator")
    user.page.get_by_text("They back each other up").click()
    user.page.get_by_text("The backup stands idle").click()
    user.type("group_starts", "98")
    user.click("Make the group")
    assert stored_rows(user, server)[2]["start_failure"] == "2%"
    expect(user.page.locator(".umrap-diagram .group")).to_have_text("Supply")
    user.click("Find the best designs")
    user.type("availability_text", "99.7%")
    user.sees("reaches 99.7% on average costs 540")
    with user.page.expect_download() as download:
        user.button("All that qualify (").click()
    assert download.value.suggested_filename == "site-supply-designs.csv"
    best = pd.read_csv(download.value.path()).iloc[0]
    assert best[["Supply", "Grid", "Generator", "Pump"]].tolist() == [1, 1, 1, 1]
    assert best.expected_availability == pytest.approx((1 - 0.01 * (0.02 * 0.9 + 0.1)) * 0.999)


def regroup(user, rows, how):
    user.click("Group rows")
    user.choose_several("group_members", *rows)
    user.page.get_by_text(how).click()
    user.settle()


def test_a_cross_tie_without_a_formula_is_solved_and_exported(new_user, server):
    user = new_user()
    user.click("New")
    names = ["Feed A", "Load A", "Feed B", "Load B"]
    user.paste_on_empty_row(6, "".join(f"{name}\t90\t10\t10\t1\t1\r\n" for name in names))
    for rows, how in ((names[:2], "a train"), (names[2:], "a train"), (["Train", "Train 2"], "back each other up")):
        regroup(user, rows, how)
        user.click("Make the group")
    regroup(user, ["Feed A", "Feed B"], "A cross-tie joins")
    for column, figure in (("mtbf", "90"), ("mttr", "10"), ("unit_cost", "1")):
        user.type(f"tie_{column}", figure)
    user.click("Add the tie")
    expect(user.page.locator(".umrap-diagram .block")).to_have_count(5)

    user.edit(2, 1, "Grid")
    expect(user.page.locator("td[aria-selected=true]")).to_contain_text("└")  # it has started anew, where it was
    user.grid().click(position={"x": 120, "y": ROW_HEIGHT * 5.5}, force=True)
    user.page.wait_for_timeout(300)
    with user.asking():
        user.paste("Load B\tSupply\t\tFeed B; Link\r\nLink\tSupply\t\tGrid; Feed B\r\n")
    rows = {row["subsystem"]: row for row in stored_rows(user, server)}
    assert rows["Load A"]["fed_by"] == "Grid; Link" and {row["needs"] for row in rows.values()} == {"any", ""}

    user.click("Find the best designs")
    user.type("availability_text", "97.5%")
    best = pd.read_csv(user.download("All that qualify (")).iloc[0]
    assert (best.Link, best.expected_cost, best.expected_availability) == pytest.approx((1, 41, 0.97848))


def test_undo_marks_and_leaving_in_the_middle_of_an_edit(new_user, server):
    user = new_user()
    user.edit(2, 2, "soon")
    stripes = user.page.locator(".dvn-scroller").evaluate("pane => getComputedStyle(pane).backgroundPosition")
    assert stripes == "0px 66px"
    user.page.keyboard.press("Control+z")
    user.settle()
    assert stored_rows(user, server)[1]["mtbf"] == "L(200000, 500000)"
    user.sees_in_cell(2, 2, "L(200000, 500000)")
    user.click("Redo")
    assert stored_rows(user, server)[1]["mtbf"] == "soon"
    user.sees_in_cell(2, 2, "soon")

    slowed = user.context.new_cdp_session(user.page)
    for value, slowdown in (("71000", 1), ("72000", 4)):
        user.type_in_cell(2, 2, value)
        slowed.send("Emulation.setCPUThrottlingRate", {"rate": slowdown})
        user.page.locator("[data-testid=stTopNavLink]:visible", has_text="Studies").first.click()
        expect(user.page).to_have_url(re.compile("/studies"))
        slowed.send("Emulation.setCPUThrottlingRate", {"rate": 1})
        user.settle()
        assert "/studies" in user.page.url
        user.go("System")
        assert stored_rows(user, server)[1]["mtbf"] == value
        user.sees_in_cell(2, 2, value)
