"""The settings that settle what a file leaves in doubt."""

from cablerel.reading import (
    DATE_ORDERS,
    DATE_SYSTEMS,
    DECIMALS,
    LENGTH_UNITS,
)
from cablerel.settings.setting import Setting

# fmt: off
OF_READING = (
    Setting("internal_causes", "A cause, in your own words, that is internal.",
            value_name="CAUSE", many=True),
    Setting("third_party_causes", "A cause, in your own words, that is a third party's doing.",
            value_name="CAUSE", many=True),
    Setting("length_unit", "The unit of lengths, where the file does not say.",
            choices=LENGTH_UNITS),
    Setting("date_order", "How to read 01/02/2020, where no row settles it.", choices=DATE_ORDERS),
    Setting("date_system", "The year that Excel's day numbers count from.", choices=DATE_SYSTEMS),
    Setting("decimal", "The decimal mark, where the file leaves it in doubt.", choices=DECIMALS),
    Setting("encoding", "The encoding of a text file, such as utf-8 or cp1250."),
    Setting("asset_sheet", "The sheet that holds the assets.", value_name="SHEET"),
    Setting("fault_sheet", "The sheet that holds the faults.", value_name="SHEET"),
)
# fmt: on
