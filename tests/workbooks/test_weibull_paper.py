"""The lines of percent failed, as values: a Mac's study has no formulas to mend them."""

import io

from pytest import approx
from scipy import stats

from cablerel.workbooks.charts import Span
from cablerel.workbooks.style import Sheet, Style, new_workbook
from cablerel.workbooks.weibull_paper import percent_rules


def test_the_lines_enclose_the_points_and_lie_where_their_labels_say():
    with new_workbook(io.BytesIO(), "Paper") as workbook:
        sheet = Sheet(Style(workbook), "Plot", [10] * 6)
        sheet.table(0, ["age", "height"], [(12, -4.0), (340, 0.4)], ["0", "0"])
        ages, heights = (Span(sheet, column, 1, 50) for column in (0, 1))
        rules = percent_rules(sheet, 0, 3, ages, [heights], live=False)
    drawn = {rule.label.stored()[0]: rule for rule in rules if len(set(rule.x.stored())) == 2}
    assert list(drawn) == ["1%", "3%", "10%", "30%", "63.2%", "95%"]
    for label, rule in drawn.items():
        assert rule.x.stored() == [10, 1000]
        assert 100 * stats.gumbel_l.cdf(rule.y.stored()) == approx([float(label[:-1])] * 2)
