"""Chromium, driven through the system's own chromedriver. Nothing is downloaded."""

import json
import os
import shutil
from contextlib import contextmanager

_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --window-size=1400,950"
).split()
# Whatever a page might try, no name but the loopback's resolves.
_NO_NAMES = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"


def programs():
    """The browser and its driver, or None."""
    found = shutil.which("chromium") or shutil.which("chromium-browser")
    return (found, driver) if found and (driver := shutil.which("chromedriver")) else None


@contextmanager
def chromium():
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location, driver = programs()
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in (*_FLAGS, _NO_NAMES, "--no-proxy-server", *["--no-sandbox"] * as_root):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"performance": "ALL", "browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as browser:
        browser.set_script_timeout(120)
        yield browser


def wait_until(browser, condition):
    from selenium.webdriver.support.wait import WebDriverWait

    return WebDriverWait(browser, 120, poll_frequency=0.05).until(lambda _: condition())


def painted(browser):
    canvas = browser.find_element("id", "map")
    wait_until(browser, lambda: canvas.get_attribute("aria-busy") == "false")
    return canvas


def requests(browser):
    """The addresses that the page has asked for since the last call, answered or not."""
    events = (json.loads(entry["message"])["message"] for entry in browser.get_log("performance"))
    sent = (event for event in events if event["method"] == "Network.requestWillBeSent")
    addresses = (event["params"]["request"]["url"] for event in sent)
    return [each for each in addresses if not each.startswith(("data:", "chrome"))]
