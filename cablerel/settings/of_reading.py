"""The settings that settle what a file leaves in doubt."""

from cablerel.reading import (
    DATE_ORDERS,
    DATE_SYSTEMS,
    DECIMALS,
    LENGTH_UNITS,
    REPEATED_IDS,
)
from cablerel.settings import values as read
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
    Setting("asset_sheet", "The sheet that holds the assets. Put / between several.",
            value_name="SHEET"),
    Setting("fault_sheet", "The sheet that holds the faults. Put / between several.",
            value_name="SHEET"),
    Setting("no_date", "A default date, or year, that only means that the date is not known.",
            read.day_or_year, "DATE", many=True),
    Setting("as_of", "The day on which the assets' ages were true.", read.last_day, "DATE"),
    Setting("repeated_ids", "Rows with one id are segments, whose lengths add; or phases of one "
            "route, which count once.", choices=REPEATED_IDS),
    Setting("keep", "Rows to use though their words or their length speak against it, as in "
            "assets.STATUS=Spare. * stands for any value.", read.exclusion, "TABLE.HEADER=VALUE",
            many=True),
)
# fmt: on
