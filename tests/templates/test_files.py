"""The shipped workbooks: current, whole, harmless, and true to their stored values."""

import io
import re
import zipfile

import openpyxl
import pytest
from openpyxl.utils import rows_from_range
from openpyxl.worksheet.formula import ArrayFormula
from openxml_audit import OpenXmlValidator

from cablerel.formulas.catalogue import FORMULAS
from cablerel.workbooks.templates import TEMPLATES
from templates.source.build import build
from templates.source.pages import AGREES
from tests.templates.study import PAPERS, Study, filled_cells, shipped, stored_values

# Functions of Excel 2016 that LibreOffice Calc 7.4 has too. None is volatile, so none makes Excel
# replace the stored values on opening.
PLAIN_FUNCTIONS = set(
    "COUNT COUNTA FIXED IF IFERROR INDEX INT ISNUMBER LOG10 MATCH MAX MIN OR ROWS SUM SUMIF "
    "SUMPRODUCT".split()
)


def parts(file):
    with zipfile.ZipFile(file) as archive:
        return {name: archive.read(name).decode("utf-8") for name in archive.namelist()}


def formulas(workbook):
    texts = {
        place: f"{cell.text} over {cell.ref}" if isinstance(cell, ArrayFormula) else str(cell)
        for place, cell in filled_cells(workbook).items()
    }
    return {place: text for place, text in texts.items() if text.startswith("=")}


def design(file):
    """All but the values, in a form that does not depend on XlsxWriter's version."""
    workbook = openpyxl.load_workbook(file)
    looks = {
        (sheet.title, cell.coordinate): (cell.number_format, cell.fill.fgColor.rgb, cell.font.sz)
        for sheet in workbook
        for row in sheet.iter_rows()
        for cell in row
    }
    rules = [
        (str(rule.sqref), rule.formula1, rule.formula2, rule.error, rule.prompt)
        for sheet in workbook
        for rule in sheet.data_validations.dataValidation
    ]
    sizes = [re.findall(r'\b(?:width|ht)="([\d.]+)"', xml) for xml in parts(file).values()]
    sizes = [[round(float(size) / 0.75) for size in part] for part in sizes]  # whole pixels
    charts = [re.findall(r"<(?:c:f|a:t)>([^<]*)", xml) for xml in parts(file).values()]
    names = {name: target.attr_text for name, target in workbook.defined_names.items()}
    return formulas(workbook), looks, rules, names, sorted(sizes), sorted(charts)


def assert_same_values(found, expected):
    # Optimisers stop a little apart on other processors and versions of SciPy.
    assert found == {
        place: pytest.approx(value, rel=1e-4, abs=1e-7) if isinstance(value, int | float) else value
        for place, value in expected.items()
    }


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_template_is_what_its_source_builds(name):
    """If not, run: python -m templates.source.build"""
    built = io.BytesIO(build(name))
    assert design(built) == design(shipped(name))
    assert_same_values(stored_values(built), stored_values(shipped(name)))


@pytest.mark.parametrize("name", PAPERS)
def test_a_template_recalculates_from_scratch_to_its_stored_values(name):
    assert_same_values(Study(name).values, stored_values(shipped(name)))


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_template_meets_the_schema(name):
    assert OpenXmlValidator().validate(shipped(name)).errors == []


def test_the_schema_check_notices_a_misplaced_link(tmp_path):
    broken = parts(shipped("insulation-life"))
    link = re.search("<externalReferences>.*</externalReferences>", broken["xl/workbook.xml"])[0]
    moved = broken["xl/workbook.xml"].replace(link, "").replace("<sheets>", f"{link}<sheets>")
    with zipfile.ZipFile(tmp_path / "broken.xlsx", "w") as archive:
        for name, xml in {**broken, "xl/workbook.xml": moved}.items():
            archive.writestr(name, xml)
    assert OpenXmlValidator().validate(tmp_path / "broken.xlsx").errors


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_template_has_no_macro_and_no_path(name):
    contents = parts(shipped(name))
    assert all(part.endswith((".xml", ".rels")) for part in contents)
    assert "macro" not in contents["[Content_Types].xml"].lower()
    outside = re.findall(r'Target="([^"]*)" TargetMode="External"', "".join(contents.values()))
    assert outside == (["cablerel.xlam"] if name in PAPERS else [])
    for formula in formulas(openpyxl.load_workbook(shipped(name))).values():
        assert not re.search(r"\\|\.xl|:/", formula)
    assert "fullCalcOnLoad" not in contents["xl/workbook.xml"]


@pytest.mark.parametrize("name", PAPERS)
def test_formulas_keep_the_rules_of_excel_that_the_schema_lacks(name):
    workbook = openpyxl.load_workbook(shipped(name))
    linked = parts(shipped(name))["xl/externalLinks/externalLink1.xml"]
    for formula in formulas(workbook).values():
        assert len(formula) < 8192
        assert all(len(text) <= 255 for text in re.findall(r'"([^"]*)"', formula))
        bare = re.sub(r'"[^"]*"|\[[^\]]{2,}\]', "", formula)
        for link, function in re.findall(r"(\[1\]!)?\b([A-Z_][A-Z_\d]*)\(", bare):
            assert function in (FORMULAS if link else PLAIN_FUNCTIONS)
            assert not link or f'name="{function}"' in linked
    tables = [table for sheet in workbook for table in sheet.tables]
    names = [each.lower() for each in (*workbook.defined_names, *tables)]
    assert len(set(names)) == len(names)
    for sheet in workbook:
        areas = [formula.ref for *_, formula in _arrays(sheet)]
        areas += [str(merged) for merged in sheet.merged_cells.ranges]
        areas += [table.ref for table in sheet.tables.values()]
        cells = [cell for area in areas for row in rows_from_range(area) for cell in row]
        assert len(set(cells)) == len(cells), f"areas overlap on {sheet.title}"


def _arrays(sheet):
    return [item for item in filled_cells([sheet]).items() if isinstance(item[1], ArrayFormula)]


@pytest.mark.parametrize("name", TEMPLATES)
def test_every_input_has_validation(name):
    workbook = openpyxl.load_workbook(shipped(name))
    inputs = [
        cell
        for sheet in workbook
        if sheet.title != "Settings"
        for row in sheet.iter_rows()
        for cell in row
        if cell.fill.fgColor.rgb in ("FFFFF9E0", "FFFDE9D5")
    ]
    assert len(inputs) > 20
    for cell in inputs:
        assert any(cell.coordinate in rule for rule in cell.parent.data_validations.dataValidation)


@pytest.mark.parametrize("name", PAPERS)
def test_a_check_that_claims_to_agree_does(name):
    sheet = openpyxl.load_workbook(shipped(name), data_only=True)["Check"]
    agreeing = [row for row in sheet.iter_rows() if row[4].value == AGREES]
    assert agreeing
    for quantity, printed, ours, *_ in agreeing:
        digits = len(printed.number_format.partition(".")[2])
        assert round(ours.value, digits) == printed.value, quantity.value


@pytest.mark.parametrize("name", PAPERS)
def test_every_series_stores_its_points(name):
    charts = [xml for part, xml in parts(shipped(name)).items() if "charts/chart" in part]
    series = [found for xml in charts for found in re.findall("<c:(?:yV|v)al>.*?al>", xml)]
    assert len(charts) >= 3 and len(series) >= len(charts)
    assert all(found.count("<c:pt ") >= 2 for found in series)


@pytest.mark.parametrize("name", ["fault-rate-by-age", "joint-growth", "insulation-life"])
def test_synthetic_data_is_labelled_on_every_sheet_that_uses_it(name):
    values = stored_values(shipped(name))
    labelled = {sheet for (sheet, *_), value in values.items() if "SYNTHETIC" in str(value)}
    assert {sheet for sheet, *_ in values} - labelled <= {"Check", "Published"}
