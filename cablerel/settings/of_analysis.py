"""The settings that say what is studied, and how faults are placed."""

from cablerel.register.scope import UNKNOWN_IDS
from cablerel.settings import values as read
from cablerel.settings.setting import Setting

# fmt: off
OF_ANALYSIS = (
    Setting("from", "The first day on which the fault register is complete. Found if not given.",
            read.first_day, "DATE"),
    Setting("to", "The last such day. The run is blind to all that came later. Found if not given.",
            read.last_day, "DATE"),
    Setting("by", "A column of the assets that defines families, such as the insulation. Found if "
            "not given.",
            value_name="COLUMN", many=True),
    Setting("driver", "A column of the assets that may raise or lower the rate, besides those that "
            "are tried unasked; or none.", value_name="COLUMN", many=True),
    Setting("exclude", "Rows to leave out, as in faults.STATUS=CANCELLED or assets.OWNER=Private.",
            read.exclusion, "TABLE.HEADER=VALUE", many=True),
    Setting("horizon", "The years to forecast and to plan.", read.years, "YEARS"),
    Setting("confidence", "The confidence of all limits.", read.confidence, "SHARE"),
)
OF_PLACING = (
    Setting("unknown_ids", "A fault whose id is not among the assets is on a replaced asset, or "
            "counts as one with a missing id.", read.unknown_ids, choices=UNKNOWN_IDS),
    Setting("joint_share", "The share of conductor faults that your experts put down to joints.",
            read.share, "SHARE"),
    Setting("stations", "A node that holds no joint, or the start of such names, as in SS*.",
            many=True),
)
# fmt: on
