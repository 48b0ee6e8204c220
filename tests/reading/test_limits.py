"""Each refusal runs in a process of its own, which may use 2 GB and 10 seconds of processor."""

import subprocess
import sys
import zipfile

import pytest

from cablerel.basics import limits
from cablerel.basics.errors import CablerelError
from tests.reading.registers import network, read_rows, write_xlsx

CAPPED = """
import os, resource, sys
os.environ["OPENBLAS_NUM_THREADS"] = "1"
resource.setrlimit(resource.RLIMIT_AS, (2 * 1024**3,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (10, 10))
from cablerel.basics.errors import CablerelError
from cablerel.reading import read_register
try:
    read_register(sys.argv[1])
except CablerelError as error:
    print(error)
"""


def too_large(path):
    with path.open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)


def too_long(path):
    path.write_bytes(b"failed\n" + b"2020\n" * limits.MAX_ROWS)


def too_wide(path):
    path.write_bytes(b"failed" + b",x" * limits.MAX_COLUMNS + b"\n2020\n")


def one_wide_line(path):
    path.write_bytes(b"failed,a\n" + b"2020,b\n" * 50_000 + b"2020" + b",x" * 10_000 + b"\n")


def too_large_unpacked(path):
    with zipfile.ZipFile(path, "w") as package:
        package.writestr("xl/worksheets/sheet1.xml", "")
        package.infolist()[0].file_size = limits.MAX_UNPACKED_BYTES + 1


def stray_far_cell(path):
    write_xlsx(path, {"Faults": network()[1]}, lambda b: b.worksheets()[0].write("XFD1048576", 1))


def stray_nearer_cell(path):
    write_xlsx(path, {"Faults": network()[1]}, lambda b: b.worksheets()[0].write("AT1000000", 1))


def repeated_ods_cells(path):
    with zipfile.ZipFile(path, "w") as package:
        package.writestr("META-INF/manifest.xml", "")
        package.writestr(
            "content.xml",
            '<table:table><table:table-row table:number-rows-repeated="1000000"><table:table-cell '
            'table:number-columns-repeated="1024" office:value-type="float" office:value="0"/>'
            "</table:table-row></table:table>",
        )


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
@pytest.mark.parametrize(
    ("write", "what"),
    [
        (too_large, "The size of"),
        (too_long, "number of rows"),
        (too_wide, "number of columns"),
        (one_wide_line, "number of cells"),
        (too_large_unpacked, "unpacked size"),
        (stray_far_cell, "1,048,576 rows by 16,384 columns"),
        (stray_nearer_cell, "from A1 to AT1000000"),
        (repeated_ods_cells, "number of cells"),
    ],
)
def test_a_file_past_a_limit_is_refused_within_the_caps(tmp_path, write, what):
    write(tmp_path / "register")
    command = [sys.executable, "-c", CAPPED, tmp_path / "register"]
    message = subprocess.run(command, capture_output=True, check=True, encoding="utf-8").stdout
    assert what in message
    assert "above the limit" in message


@pytest.mark.parametrize(
    "rows",
    [
        [["year", "faults"], [2020, 1e12]],
        [["installed", "failed", "count"], [1990, 2020, 1e12], [1990, "", 1e13]],
    ],
)
def test_a_huge_count_is_refused(rows):
    with pytest.raises(CablerelError, match="above the limit"):
        read_rows(rows)
