import os

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import Server, User, chromium_path


@pytest.fixture(scope="package")
def browser():
    if not (path := chromium_path()):
        reason = "no Chromium: install it, or set UMRAP_CHROMIUM to its path"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("server") / "data")
    yield server
    server.kill()


@pytest.fixture
def new_user(browser, server):
    users = []

    def new_user(url=server.url):
        users.append(User(browser, url))
        return users[-1]

    yield new_user
    for user in users:
        user.context.close()
    assert "Traceback" not in server.log.read_text()
