"""A real server in a folder of its own, and a real browser on it."""

import pytest

from benchmarks.bench import Bench, Server


@pytest.fixture
def serve(tmp_path):
    servers = []

    def start(*arguments):
        servers.append(Server(tmp_path, *arguments))
        return servers[-1]

    yield start
    for server in servers:
        server.kill()


@pytest.fixture
def browser(needs):
    from playwright.sync_api import sync_playwright

    executable = needs("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        context = playwright.chromium.launch(executable_path=executable).new_context(
            viewport={"width": 1360, "height": 860},
            permissions=["clipboard-read", "clipboard-write"],
        )
        trouble = []
        context.on("weberror", lambda event: trouble.append(event.error))
        yield context
        assert trouble == []


@pytest.fixture
def bench(serve, browser, tmp_path):
    """Opens a.bt with some text."""

    def start(text=None):
        if text is not None:
            (tmp_path / "a.bt").write_text(text, encoding="utf-8")
        return Bench(browser, serve("a.bt"))

    return start
