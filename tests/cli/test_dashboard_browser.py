"""The dashboard as a user meets it: the real command, in headless Chromium."""

import os
import shutil
import signal
import subprocess
import sys
from importlib.metadata import distributions

import pytest

from tierbid.scenarios import run_scenario

webdriver = pytest.importorskip("selenium.webdriver")
from selenium.common import StaleElementReferenceException  # noqa: E402
from selenium.webdriver.common.keys import Keys  # noqa: E402
from selenium.webdriver.support.wait import WebDriverWait  # noqa: E402

CHROMIUM, DRIVER = shutil.which("chromium"), shutil.which("chromedriver")
pytestmark = pytest.mark.skipif(
    not (CHROMIUM and DRIVER and os.name == "posix" and any(distributions(name="solara_assets"))),
    reason="needs chromium, chromedriver and the extra 'dashboard'",
)
FLAGS = [
    "--headless",
    "--window-size=1500,1150",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
PIXELS_OF_CHARTS = """
return [...document.querySelectorAll("img.figure")]
    .filter(image => image.complete && image.naturalWidth)
    .map(image => {
        const canvas = document.createElement("canvas");
        canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
        return canvas.toDataURL();
    });
"""


class Page:
    def __init__(self, browser):
        self.browser = browser

    def until(self, condition):
        stale = [StaleElementReferenceException]
        return WebDriverWait(self.browser, 60, 0.1, stale).until(lambda _: condition())

    def find(self, path):
        def shown():
            return [e for e in self.browser.find_elements("xpath", path) if e.is_displayed()]

        return self.until(shown)[0]

    def says(self, start):
        return self.find(f"//*[starts-with(normalize-space(text()), '{start}')]").text

    def charts(self):
        return self.browser.execute_script(PIXELS_OF_CHARTS)

    def press(self, label):
        self.click(f"//button[normalize-space() = '{label}']")

    def click(self, path):
        self.browser.execute_script(
            "arguments[0].scrollIntoView({block: 'center'})", self.find(path)
        )
        self.find(path).click()

    def type(self, label, text):
        field = self.find(f"//label[text() = '{label}']/following-sibling::input")
        field.send_keys(Keys.CONTROL, "a")
        field.send_keys(text, Keys.ENTER)

    def choose(self, label, option):
        self.click(f"//label[text() = '{label}']/parent::*")
        self.find(f"//*[@role = 'option'][normalize-space() = '{option}']").click()


@pytest.fixture
def address():
    command = "from tierbid.cli.main import main; main()"
    with subprocess.Popen(
        [sys.executable, "-c", command, "dashboard", "--port", "0", "--no-browser"],
        stdout=subprocess.PIPE,
        text=True,
    ) as server:
        try:
            yield server.stdout.readline().strip()
            server.send_signal(signal.SIGINT)
            assert server.wait(30) == 0
        finally:
            server.kill()


@pytest.fixture
def page(address, tmp_path):
    options = webdriver.ChromeOptions()
    options.binary_location = CHROMIUM
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
    for flag in [*FLAGS, *as_root, f"--user-data-dir={tmp_path / 'profile'}"]:
        options.add_argument(flag)
    options.add_experimental_option("prefs", {"download.default_directory": str(tmp_path)})
    with webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as browser:
        assert address.startswith("http://127.0.0.1:")
        browser.get(address)
        yield Page(browser)


def test_step_play_reset_controls_and_saving(page, tmp_path):
    first = page.says("Round 0: BBR-2 buys 600 units")
    page.until(lambda: len(page.charts()) == 3)
    charts = page.charts()

    page.press("Step")
    page.says("Round 1:")
    page.until(lambda: len(set(page.charts()) - set(charts)) == 3)
    page.press("Reset")
    assert page.says("Round 0:") == first
    page.until(lambda: page.charts() == charts)

    page.type("Demand", "250")
    page.says("Round 0: BBR-2 buys 250 units")
    # A click from a script leaves the cursor in the field, as a market that is playing does.
    step = page.find("//button[normalize-space() = 'Step']")
    page.browser.execute_script("arguments[0].click()", step)
    page.says("Round 1:")
    page.press("Step")  # this leaves the field, which must not restart the market
    page.says("Round 2: BBR-2 buys 250 units")
    page.choose("Payment", "vcg")
    assert "VCG needs a method that finds the optimum" in page.find("//*[@role = 'alert']").text
    page.choose("Method", "exact")
    page.choose("Strategy", "adaptive")
    page.until(lambda: "Round 0: exact buys 250" in page.says("Round 0:"))

    page.press("Step")
    headline = page.says("Round 1:")

    page.press("Save scenario")
    page.until((tmp_path / "dashboard.toml").exists)
    rows = run_scenario(tmp_path / "dashboard.toml", jobs=1).query("decides == 1")
    assert list(rows["mean_margin"] > 0) == [True, True]
    assert f"pays {rows['payment'].iloc[1]:,.2f}" in headline

    page.press("▶")  # and left playing: Ctrl-C must end the server even so
    page.until(
        lambda: int(page.find("//*[contains(@class, 'headline-text')]").text.split()[1][:-1]) >= 3
    )


def test_shapes_and_variants_at_a_phones_width(page):
    phone = {"width": 390, "height": 844, "deviceScaleFactor": 2, "mobile": True}
    page.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    first = page.says("Round 0:")
    page.until(lambda: len(page.charts()) == 3)
    page.choose("Shape of best price", "two camps")
    page.until(lambda: page.says("Round 0:") != first)
    charts = page.until(lambda: len(charts := page.charts()) == 3 and charts)
    page.choose("Compare with", "BBR-2, coarse and fine")
    page.until(lambda: page.charts() != charts)
    page.press("Step")
    page.says("Round 1:")
    edges = page.browser.execute_script(
        """return [...document.querySelectorAll("img.figure, .page button, .page .v-input")]
        .map(part => part.getBoundingClientRect()).map(box => [box.left, box.right, box.width])"""
    )
    assert all(left >= 0 and right <= 390 for left, right, _ in edges)
    assert sum(width > 300 for _, _, width in edges) > 10
