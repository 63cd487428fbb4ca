import os

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import Server, User, chromium_path, launch, new_profile


@pytest.fixture(scope="package")
def profile():
    if not chromium_path():
        reason = "no Chromium: install it, or set UMRAP_CHROMIUM to its path"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with sync_playwright() as playwright:
        yield new_profile(launch(playwright))


@pytest.fixture(scope="package")
def server(profile, tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("server") / "data")
    yield server
    server.kill()


@pytest.fixture
def new_user(profile, server):
    users = []

    def new_user(url=server.url):
        users.append(User(profile, url))
        return users[-1]

    yield new_user
    for user in users:
        user.page.close()
    assert "Traceback" not in server.log.read_text()
