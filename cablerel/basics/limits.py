"""The sizes past which cablerel refuses, so that no input can hang it or exhaust memory."""

from cablerel.basics.errors import CablerelError

MAX_FILE_BYTES = 1024**3
MAX_UNPACKED_BYTES = 2 * 1024**3
MAX_ROWS = 5_000_000
MAX_COLUMNS = 16_384
MAX_CELLS = 150_000_000  # of a text file
MAX_SHEET_CELLS = 50_000_000  # of a sheet, counted from A1 to its last cell
MAX_EMPTY_CELLS = 5_000_000  # of a sheet that is under a twentieth full
MAX_COPIED_CELLS = 1_000_000  # of a table in the marked copy; past it, only marked rows
MAX_MARKS = 20_000  # problems in the marked copy
MAX_FAMILIES = 200
MAX_HORIZON_YEARS = 1_000  # of a formula: renewal and joint growth look centuries ahead
MAX_FORECAST_YEARS = 100  # of a register's forecast and plan
MAX_TIME_STEPS = 100_000
MAX_COUNT = 10**12
SHEET_ROWS = 1_048_576


def refuse_above(limit: float, value: float, what: str, cure: str) -> None:
    """Raise if `value` passes `limit`. `what` names the quantity, `cure` is a sentence."""
    if value > limit:
        shown = f"{value:,.0f}" if value < 1e15 else f"{value:.3g}"
        raise CablerelError(f"{what} is {shown}, above the limit of {limit:,.0f}. {cure}")
