"""Each export holds the clean register's 250 cables and 303 faults, among rows that are neither."""

import pytest

from cablerel.reading import THIRD_PARTY, read_register, register_from_sheets
from cablerel.register.checked import check_register
from cablerel.settings import Settings
from tests.reading.system_exports import DUG, EXPORTS, HIT, A, F, outage_system
from tests.registers import rows_of


def checked(export, folder=None):
    sheets = export()
    if folder is None:
        register = register_from_sheets({name: rows_of(table) for name, table in sheets.items()})
    else:
        paths = [folder / f"{name}.csv" for name in sheets if name != "Summary"]
        for path in paths:
            sheets[path.stem].to_csv(path, sep=";", index=False, encoding="utf-8-sig")
        register = read_register(*paths)
    return check_register(register, Settings())


@pytest.mark.parametrize("saved", [False, True])
@pytest.mark.parametrize("export", EXPORTS)
def test_the_cables_and_their_faults_are_found_with_no_setting(export, saved, tmp_path):
    found = checked(export, tmp_path if saved else None)
    assets, faults = (
        {field: values[ledger.used] for field, values in ledger.table.values.items()}
        for ledger in found.ledgers
    )
    assert assets["installed"].tolist() == A.installed.dt.date.tolist()
    assert assets["length_km"] == pytest.approx(A.length_km, abs=1e-4)
    assert faults["failed"].tolist() == F.failed.dt.date.tolist()
    assert faults["failed_asset"].tolist() == HIT.tolist()
    assert (faults["cause"] == THIRD_PARTY).tolist() == DUG.tolist()
    assert found.notes == []


def test_the_steps_of_a_restoration_add_up():
    found = checked(outage_system)
    faults, used = found.register.faults.values, found.fault_ledger.used
    assert faults["customers_off"][used].sum() == 303 * 120 + 100 * 30
    lost = faults["customers_off"] * faults["minutes_off"]
    assert lost[used].sum() == pytest.approx(303 * 120 * 45 + 100 * 30 * 240)
