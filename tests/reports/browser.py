"""Debian's Chromium, headless."""

import json
import os
from pathlib import Path
from xml.etree import ElementTree

from selenium import webdriver
from selenium.webdriver.common.by import By

from command import PATIENCE, as_json

FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--disable-dev-shm-usage",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    # A request is still logged, but goes nowhere.
    "--host-resolver-rules=MAP * ~NOTFOUND",
]


class Browser(webdriver.Chrome):
    def __init__(self, profile):
        options = webdriver.ChromeOptions()
        options.binary_location = "/usr/bin/chromium"
        as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
        for flag in [*FLAGS, *as_root, f"--user-data-dir={profile}"]:
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"performance": "ALL", "browser": "ALL"})
        super().__init__(options, webdriver.ChromeService("/usr/bin/chromedriver"))
        self.set_page_load_timeout(PATIENCE)

    def open(self, path, width=1200):
        """Empties the logs first, so that they hold this page alone."""
        self.get("about:blank")
        self.get_log("performance")
        self.get_log("browser")
        screen = {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False}
        self.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        self.get(Path(path).resolve().as_uri())

    def all(self, selector):
        return self.find_elements(By.CSS_SELECTOR, selector)

    def each(self, selector, expression="it.textContent"):
        script = f"return [...document.querySelectorAll(arguments[0])].map(it => {expression})"
        return self.execute_script(script, selector)

    def table(self, name):
        return self.each(f"#{name} tbody tr", "[...it.cells].map(cell => cell.textContent)")

    def requests(self):
        events = [json.loads(entry["message"])["message"] for entry in self.get_log("performance")]
        sent = [it["params"] for it in events if it["method"] == "Network.requestWillBeSent"]
        return [it["request"]["url"] for it in sent if not it["request"]["url"].startswith("data:")]


def show(browser, *words):
    """Opens the report, and returns the summary."""
    summary = as_json("solve", *words, "--html=out.html", "--svg=out.svg", "--bedpe=out.bedpe")
    ElementTree.parse("out.svg")
    browser.open("out.html")
    return summary


def assert_self_contained(browser):
    assert browser.requests() == [Path("out.html").resolve().as_uri()]
    # What the page's own policy blocks shows here.
    assert browser.get_log("browser") == []


def assert_fits(browser):
    for width in (1200, 360):
        browser.open("out.html", width)
        assert browser.each("html", "[innerWidth, it.scrollWidth - it.clientWidth]") == [[width, 0]]
        [frame] = browser.each("figure svg", "it.getBoundingClientRect()")
        for text, box in browser.each("svg text", "[it.textContent, it.getBoundingClientRect()]"):
            assert frame["left"] <= box["left"] <= box["right"] <= frame["right"], text
