"""Take the pictures of the walk-through: python -m tests.browser.screenshots"""

import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.browser.driver import Server, User, launch, new_profile
from tests.support import ROOT


def walk(user):
    def picture(name, height):
        user.page.set_viewport_size({"width": 1366, "height": height})
        user.page.mouse.move(0, 0)
        user.page.evaluate(
            "document.activeElement.blur(); document.querySelector('[data-testid=stMain]').scrollTo(0, 0)"
        )
        user.page.wait_for_timeout(1500)
        user.page.screenshot(path=ROOT / "docs" / "images" / f"{name}.png")

    user.example("Water works")
    picture("system", 1060)
    user.click("Find the best designs")
    user.tick(1)
    user.tick(3)
    picture("explore", 1000)
    user.go("Inspect")
    picture("inspect", 900)
    user.go("Compare")
    picture("compare", 780)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = Server(Path(folder) / "data")
        try:
            walk(User(new_profile(launch(playwright)), server.url))
        finally:
            server.kill()
