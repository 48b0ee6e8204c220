import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cablerel.basics.errors import CablerelError
from cablerel.basics.parsing import DECIMALS, number_readings
from tests.reading.registers import (
    as_text,
    assert_is_network,
    changed,
    network,
    read_rows,
    read_texts,
)

GERMAN = str.maketrans(",.", ".,")
LENGTHS = [
    ("length_km", lambda km: str(km).replace(".", ",")),
    ("length_km", lambda km: f" {km}\u00a0"),
    ("length_km", lambda km: f"{km:.4E}"),
    ("length_m", lambda km: round(km * 1000)),
    ("Length (m)", lambda km: f"{km * 1000:,.1f}"),
    ("Länge [m]", lambda km: f"{km * 1000:,.1f}".translate(GERMAN)),
    ("Longueur en m", lambda km: f"{km * 1000:,.0f}".replace(",", "\u202f")),
    ("LENGTH_M", lambda km: f"{km * 1000:,.0f}".replace(",", "'")),
    ("长度(米)", lambda km: round(km * 1000)),
    ("LengthFt", lambda km: km / 0.0003048),
    ("Length, miles", lambda km: km / 1.609344),
    ("length", lambda km: f"{km} km" if km >= 1 else f"{km * 1000:.0f}m"),
    ("length_km", lambda km: km if km >= 1 else f"{km * 1000:.0f} m"),
]


def assets_with(*cells, header="length_km", **options):
    rows = [["installed", header], *([1980, cell] for cell in cells)]
    return read_rows(rows, [["failed"], [2020]], **options).assets


@pytest.mark.parametrize(("header", "spell"), LENGTHS)
@pytest.mark.parametrize("delimiter", ",;")
def test_every_spelling_gives_the_same_lengths(tmp_path, header, spell, delimiter):
    assets, faults = network()
    assets = changed(assets, "length_km", spell)
    assets[0][2] = header
    assert_is_network(read_texts(tmp_path, as_text(assets, delimiter), as_text(faults, delimiter)))


@pytest.mark.parametrize(
    ("cell", "point", "comma"), [("1,234", 1234, 1.234), ("1.234", 1.234, 1234)]
)
def test_a_mark_that_no_row_settles_is_asked(cell, point, comma):
    with pytest.raises(CablerelError, match=f"'{cell}' in row 3 can mean {point} or {comma}"):
        assets_with("850", cell)
    assert assets_with("850", cell, decimal="point").values["length_km"][1] == point
    assert assets_with("850", cell, decimal="comma").values["length_km"][1] == comma
    assert assets_with("0.5", cell).values["length_km"][1] == point
    assert assets_with("0,5", cell).values["length_km"][1] == comma


def test_a_point_is_decimal_between_commas_but_in_doubt_between_semicolons(tmp_path):
    text = "installed,km\n1980,12.345\n1981,7.125\n"
    register = read_texts(tmp_path, text, "failed\n2020")
    assert register.assets.values["length_km"].tolist() == [12.345, 7.125]
    with pytest.raises(CablerelError, match="--decimal"):
        read_texts(tmp_path, text.replace(",", ";"), "failed\n2020")


def test_a_length_with_no_unit_is_asked():
    with pytest.raises(CablerelError, match='--column "length_m=Cable length"'):
        assets_with(350, 20, header="Cable length")
    assert assets_with(350, header="Length", length_unit="metres").values[
        "length_km"
    ] == pytest.approx([0.35])
    assert assets_with(350, header="L", columns={"length_m": "l"}).length_unit == "m"
    with pytest.raises(CablerelError, match="'2' in row 3"):
        assets_with("350 m", "2", header="Length")


def test_a_scaled_unit_is_not_taken_for_the_unit():
    with pytest.raises(CablerelError, match="does not say its unit"):
        assets_with(3.5, header="Length (1000 ft)")


def test_bad_lengths_are_kept_apart_from_missing_ones():
    assets = assets_with(-2.5, "n/a", "", "long", "#DIV/0!", "inf", "1_0", 1e300, "1-2", 1.5)
    np.testing.assert_equal(assets.values["length_km"], [-2.5, *[np.nan] * 8, 1.5])
    assert assets.problems["length_km"].tolist() == [False] * 3 + [True] * 6 + [False]


@given(
    st.lists(st.text("0159.,", min_size=1, max_size=7), min_size=1, max_size=20),
    st.sampled_from(DECIMALS),
)
def test_a_column_reads_as_its_cells_do_one_by_one(cells, decimal):
    cells = [cell.lstrip("0") or "0" for cell in cells]
    rows = [["failed", "x"], *(["2020-01-05", cell] for cell in cells)]
    readings = map(number_readings, cells)
    expected = [each.get(decimal, next(iter(each.values()), np.nan)) for each in readings]
    np.testing.assert_equal(read_rows(rows, decimal=decimal).faults.numbers("x"), expected)


def test_any_column_reads_as_numbers():
    rows = [["failed", "Cost"], *([2020, cost] for cost in ("€ 1.200,50", "3.000", "?", 7))]
    np.testing.assert_equal(read_rows(rows).faults.numbers("cost"), [1200.5, 3000, np.nan, 7])
