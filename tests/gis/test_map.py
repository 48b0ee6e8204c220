"""The map, in real Chromium. Its street background is only ever pointed at the loopback."""

import json
import os
import re

import pandas as pd
import pytest

import cablerel
from cablerel.workbooks.map import content
from tests.gis import browser as tools
from tests.gis.layers import EAST, NORTH, UTM, line
from tests.registers import register

MARKUP = '</script><img src="x.png"><!-- $script & "\u2028'
# A square of 1 km, whose middle the map opens on. Two cables cross there in one trench.
CABLES = pd.DataFrame(
    [
        ("bad", 1960, line((0, 500), (1000, 500))),
        ("twin", 2000, line((0, 501), (1000, 501))),
        (MARKUP, 1990, line((0, 0), (1000, 0))),
        ("north", 1995, line((0, 1000), (1000, 1000))),
        ("undrawn", 1995, None),
    ],
    columns=["asset_id", "installed", "wkt"],
)
FAULTS = pd.DataFrame(
    [(f"{2001 + n % 20}-05-0{1 + n // 20}", "bad", EAST + 5 * n, NORTH + 503) for n in range(40)]
    + [("2010-01-01", "north", None, None), ("2011-01-01", "", EAST + 500, NORTH + 750)],
    columns=["failed", "failed_asset", "x", "y"],
)


@pytest.fixture(scope="module")
def analysis():
    cables = CABLES.assign(wkt=[each and each.wkt for each in CABLES.wkt], length_m=1000)
    cables["kind"] = ["old", "new", MARKUP, "new", "new"]
    return cablerel.analyse(register(cables, FAULTS, asset_crs=UTM), by=["kind"], budget=1e6)


@pytest.fixture(scope="module")
def chromium():
    if not tools.programs():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            "Chromium and chromedriver are needed"
        )
    with tools.chromium() as browser:
        yield browser


@pytest.fixture
def page(chromium, analysis, tmp_path):
    """Whatever a test does, the page must ask for nothing more, and log no error."""
    analysis.write_map(path := tmp_path / "map.html")
    tools.requests(chromium)
    chromium.get(path.as_uri())
    tools.painted(chromium)
    assert tools.requests(chromium) == [path.as_uri()]
    yield chromium
    tools.painted(chromium)
    assert (
        tools.requests(chromium) == []
        and [e for e in chromium.get_log("browser") if e["level"] == "SEVERE"] == []
    )


def click(page, right=0, down=0):
    from selenium.webdriver import ActionChains

    ActionChains(page).move_to_element_with_offset(
        tools.painted(page), right, down
    ).click().perform()
    return facts(page)


def facts(page):
    rows = page.find_elements("css selector", "#facts tr")
    cells = (row.find_elements("css selector", "th, td") for row in rows)
    return {"": text(page, "name")} | {label.text: value.text for label, value in cells}


def text(page, name):
    return page.find_element("id", name).text


def press(page, label):
    page.find_element("xpath", f"//button[starts-with(., '{label}')]").click()


def colour_in_the_middle(page):
    read = "return [...screen2d.getImageData(canvas.width / 2, canvas.height / 2, 1, 1).data]"
    tools.painted(page)
    return page.execute_script(read)[:3]


def legend_colour(page, index):
    swatch = page.find_elements("css selector", "#legend i")[index]
    return list(map(int, re.findall(r"\d+", swatch.value_of_css_property("background-color"))[:3]))


def test_a_click_on_a_section_shows_its_reasons(page, analysis):
    shown = click(page)
    assert shown[""] in ("bad", "twin")
    if shown[""] == "twin":
        page.find_element("css selector", "#others button").click()
    shown, row = facts(page), analysis.ranking.iloc[0]
    assert (shown[""], shown["Reasons"], shown["Past faults"]) == ("bad", row.reason, "40")
    assert float(shown["Faults per 100 km·year"]) == pytest.approx(row.rate, rel=0.005)
    assert shown["Planned for"] == str(row.replace_in)
    assert "twin" in text(page, "others")
    assert click(page, 0, 100)[""] == ""


def test_sections_have_the_colours_of_the_legend_in_both_views(page, analysis):
    assert colour_in_the_middle(page) == legend_colour(page, 0) == [0x65, 0x0A, 0x24]
    press(page, "Plan by year")
    assert text(page, "legend").split("\n")[1] == str(analysis.plan.year.min())
    assert colour_in_the_middle(page) == legend_colour(page, 0) == [0x44, 0x01, 0x54]


def test_a_past_fault_lies_at_its_position_and_can_be_hidden(page):
    up = -round(0.94 * tools.painted(page).size["height"] / 4)
    shown = click(page, 0, up)
    assert (shown["Date"], shown["Placed"]) == ("2011-01-01", "Not placed")
    page.find_element("id", "faults").click()
    assert click(page, 0, up)[""] == ""


def test_search_finds_an_id_and_users_text_stays_text(page):
    page.find_element("id", "search").send_keys("<IMG SRC\n")
    assert facts(page)[""].startswith('</script><img src="x.png"><!-- $script &')
    assert page.find_elements("tag name", "img") == []
    press(page, "×")
    assert click(page)["Family"].startswith("</script>")
    page.find_element("id", "search").send_keys("nothing")
    assert text(page, "found") == "No section on the map has that id."


def test_dragging_and_zooming_move_the_map(page):
    from selenium.webdriver import ActionChains

    ActionChains(page).drag_and_drop_by_offset(tools.painted(page), 0, 60).perform()
    assert click(page)[""] == "" and click(page, 0, 60)[""] in ("bad", "twin")
    assert text(page, "scale") == "100 m"
    press(page, "+")
    assert click(page, 0, 120)[""] in ("bad", "twin") and text(page, "scale") == "50 m"


def test_streets_are_fetched_only_when_asked_for(page, server):
    page.find_element("css selector", "#background summary").click()
    box = page.find_element("id", "tiles")
    box.clear()
    box.send_keys(f"{server.address}/{{z}}/{{x}}/{{y}}.png\t")
    tools.painted(page)
    assert box.get_dom_attribute("value").startswith(server.address) and server.asked == []
    page.find_element("id", "streets").click()
    # The tile of 3.008° east, 55.950° north, by the formula of the slippy-map scheme.
    tools.wait_until(page, lambda: "/16/33315/20425.png" in server.asked)
    page.find_element("id", "streets").click()
    assert {address.rsplit("/", 3)[0] for address in tools.requests(page)} == {server.address}
    press(page, "+")


def test_the_map_says_what_it_leaves_out(analysis, tmp_path, monkeypatch):
    monkeypatch.setattr(content, "MOST_SECTIONS", 2)
    monkeypatch.setattr(content, "MOST_FAULTS", 30)
    analysis.write_map(path := tmp_path / "map.html")
    shown = json.loads(re.search(r'json">(.*?)</script>', path.read_text(encoding="utf-8"))[1])
    assert len(shown["ids"]) == 2 and shown["ids"][0] == "bad"
    for said in ("1 asset with no geometry", "the other 2", "latest 30 of 42", "middle of their"):
        assert said in " ".join(shown["notes"])
