"""The formula that turns a register in cells into exposure and faults by age."""

from dataclasses import replace
from typing import Any

from cablerel.basics.arguments import whole
from cablerel.basics.limits import MAX_HORIZON_YEARS, refuse_above
from cablerel.formulas.blocks import table
from cablerel.formulas.catalogue import formula
from cablerel.formulas.cells import Cells, Rows, as_rows, is_omitted, number, single


@formula("Registers")
def CR_EXPOSURE(
    assets: Cells,
    faults: Cells = None,
    bin_width: Cells = None,
    from_date: Cells = None,
    to_date: Cells = None,
    by: Cells = None,
    family: Cells = None,
    settings: Cells = None,
) -> Rows:
    """Exposure and faults by age, from an asset register and a fault register.

    The registers are read and checked as the report reads them. The column `note` gives the window
    and accounts for the rows that were set aside. `age`, `faults`, `exposure` and `placed_share`
    are what CR_RATES and CR_HAZARD_FIT take.

    Args:
        assets: The asset table, with its header row.
        faults: The fault table, with its header row. Leave out if the assets have a column failed.
        bin_width: The width of the age bins, in whole years. Default 1.
        from_date: The first day, or year, in which the faults are complete. Found if left out.
        to_date: The last such day or year. Found if left out.
        by: The headers of the columns that define families.
        family: The one family to show. Default: all, one below the other.
        settings: A Settings sheet's range, for anything else: columns, exclusions, causes.

    Example:
        =CR_EXPOSURE({"installed", "length_km"; 1990, 40; 2000, 60},
        {"failed", "failed_installed"; 2011, 1990; 2014, 2000; 2018, 1990}, 5, 2010, 2019)
    """
    from cablerel.reading import register_from_sheets
    from cablerel.reporting.exposure_table import exposure_table
    from cablerel.settings import Settings
    from cablerel.settings.as_rows import as_rows as reworded
    from cablerel.settings.as_rows import in_a_spreadsheet
    from cablerel.settings.stored import read_settings

    width = whole("bin_width", number("bin_width", bin_width, 1.0))
    refuse_above(MAX_HORIZON_YEARS, width, "bin_width", "Give it in years.")
    stored = Settings() if is_omitted(settings) else read_settings(as_rows(settings), "settings")
    given: dict[str, Any] = {
        "start": single("from_date", from_date),
        "end": single("to_date", to_date),
        "by": [cell for row in as_rows(by) for cell in row],
    }
    sheets = {"assets": as_rows(assets)}
    if not is_omitted(faults):
        sheets["faults"] = as_rows(faults)
    chosen = replace(
        stored,
        asset_sheet="assets",
        fault_sheet="faults" if "faults" in sheets else None,
        **{name: value for name, value in given.items() if not is_omitted(value)},
    )
    with in_a_spreadsheet("Give such rows, under the headers setting and value, as `settings`."):
        register = register_from_sheets(sheets, chosen)
        rows = table(exposure_table(register, chosen, width, single("family", family)))
    return [[reworded(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
