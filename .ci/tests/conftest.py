"""Fixtures: a cold result cache, and Chromium."""

import os
import shutil
from collections.abc import Iterator

import pytest
from playwright.sync_api import Browser, Page, expect, sync_playwright

PATIENCE_MS = 120_000


@pytest.fixture(scope="session", autouse=True)
def _cold_cache(tmp_path_factory: pytest.TempPathFactory) -> Iterator[None]:
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FPCA_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.delenv("FPCA_SCALE", raising=False)
        yield


@pytest.fixture(scope="session")
def browser() -> Iterator[Browser]:
    names = [os.environ.get("CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome"]
    program = next(filter(None, map(shutil.which, names)), None)
    if not program:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            "Chromium is missing: install it, or name it in CHROMIUM"
        )
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def page(browser: Browser) -> Iterator[Page]:
    """A page that fails its test on a console error, or on a request that leaves this machine."""
    problems: list[str] = []
    local = ("file:", "data:", "blob:", "http://127.0.0.1:")
    with browser.new_context(viewport={"width": 1280, "height": 1400}) as context:
        context.set_default_timeout(PATIENCE_MS)
        context.route(lambda url: not url.startswith(local), lambda route: route.abort())
        context.on("request", lambda request: request.url.startswith(local) or problems.append(request.url))
        page = context.new_page()
        page.on("pageerror", lambda error: problems.append(f"{error}\n{error.stack}"))
        page.on("console", lambda m: m.type != "error" or problems.append(f"{m.text} ({m.location['url']})"))
        yield page
        assert problems == []
