"""The other laws, the effects and the doubt in a fit, as a sheet meets them."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import cablerel
from cablerel import CablerelError
from cablerel import formulas as cr
from cablerel.formulas.catalogue import FORMULAS
from cablerel.formulas.model_blocks import model_block, read_model
from tests.fitting.lives.cases import TRUTHS, drawn, with_factors
from tests.formulas.odd_calls import check_result, full_call

LAWS = ["weibull", "normal", *TRUTHS]
AGES, STATUS = [12, 19, 23, 28, 31, 35, 30, 40], list("FFFFFFCS")
BINS = [5, 15, 25, 35], [24, 47, 58, 41], [2000, 2100, 1900, 1100], "cable"


def column(table, header):
    return [row[table[0].index(header)] for row in table[1:]]


def ranges(law, rows=500):
    data = drawn(np.random.default_rng(6), TRUTHS.get(law, TRUTHS["normal_mix"]), rows, 70)
    return data["ages"].tolist(), data["failed"].tolist()


@pytest.mark.parametrize("law", TRUTHS)
def test_a_block_gives_back_its_model(law):
    cable = TRUTHS[law].adjust(life_factor=2, boundary_age=70)
    assert read_model("model", model_block(cable)) == cable
    fit = cr.CR_LIFE_FIT(*ranges(law), law=law, reference_km=2, time_unit="years")
    model = cablerel.fit_life(*ranges(law), law=law, reference_km=2, time_unit="years").model
    assert read_model("model", fit) == model
    assert read_model("model", cr.CR_ADJUST(fit, 0.5)) == model.adjust(0.5)


@pytest.mark.parametrize(
    "make",
    [
        lambda km: cr.CR_LOGNORMAL(45, 0.4, km),
        lambda km: cr.CR_WEIBULL_MIX([1.2, 4], [5, 50], [0.1, 0.9], km),
        lambda km: cr.CR_COMPETING_WEIBULL([0.6, 4], [900, 50], km),
    ],
)
def test_a_new_law_works_in_every_formula_that_takes_a_model(make):
    tried = set()
    for name, formula in FORMULAS.items():
        call = full_call(formula)
        for place, argument in enumerate(formula.arguments):
            if argument.name.endswith("model") and not argument.name.startswith("new"):
                is_cable = call[place] is not None and cr.CR_VALUE(call[place], "reference_km")
                call[place] = make(100 if is_cable else None)
                tried.add(name)
        if name == "CR_SERVICE_PERIODS":
            call[1] = 0.03  # a wear_rate, as for any law whose rate starts at 0
        if name in tried:
            check_result(formula.function(*call))
    assert {"CR_LIFE", "CR_FORECAST", "CR_RENEWAL", "CR_SECTION", "CR_BEST_EXCHANGE"} <= tried


@pytest.mark.parametrize("law", LAWS)
def test_every_law_gives_one_shape_and_a_block_that_knows_its_limits(law):
    data = ranges(law)
    for kind, again in (("wald", ()), ("likelihood", (None, *data))):
        fit = cr.CR_LIFE_FIT(*data, law=law, limits=kind)
        assert (len(fit), len(fit[0])) == (38, 4)
        b10 = [cr.CR_VALUE(fit, "b10", side) for side in ("value", "lower", "upper")]
        assert cr.CR_B_LIFE(fit, 0.1, *again)[1][1:] == approx(b10, rel=1e-4)
        _, share, lower, upper = cr.CR_CDF_LIMITS(fit, b10[0], *again)[1]
        assert lower < share < upper and share == approx(0.1)


def test_likelihood_limits_of_any_b_life_are_where_scipys_profile_meets_the_cut():
    fit = cr.CR_WEIBULL_FIT(AGES, STATUS)
    for age in cr.CR_B_LIFE(fit, 0.03, None, AGES, STATUS)[1][2:]:

        def depth(beta, age=age):
            law = stats.weibull_min(beta, scale=age / (-np.log(0.97)) ** (1 / beta))
            return -law.logpdf(AGES[:6]).sum() - law.logsf(AGES[6:]).sum()

        lowest = optimize.minimize_scalar(depth, bounds=(0.5, 20)).fun
        assert cr.CR_VALUE(fit, "log_likelihood") + lowest == approx(stats.chi2.ppf(0.9, 1) / 2)
    with pytest.raises(CablerelError, match="not the data of fit"):
        cr.CR_B_LIFE(fit, 0.03, None, AGES)


def test_three_parameters_warn_of_wald_and_have_likelihood_limits():
    ages = cablerel.Weibull(3, 30, 40).quantile(np.random.default_rng(1).random(80))
    assert "do not cover as stated" in cr.CR_VALUE(cr.CR_WEIBULL_FIT(ages, gamma="fit"), "note")
    fit = cr.CR_WEIBULL_FIT(ages, gamma="fit", limits="likelihood")
    cut = cr.CR_VALUE(fit, "log_likelihood") - stats.chi2.ppf(0.9, 1) / 2
    assert cr.CR_VALUE(fit, "gamma", "lower") == 0
    assert cr.CR_VALUE(cr.CR_WEIBULL_FIT(ages), "log_likelihood") > cut
    for held, label, side in (("floc", "gamma", "upper"), ("fc", "beta", "lower")):
        limit = {held: cr.CR_VALUE(fit, label, side)}
        law = stats.weibull_min.fit(ages, 3, loc=35, scale=35, **limit)
        assert stats.weibull_min.logpdf(ages, *law).sum() == approx(cut, abs=1e-3)


def test_the_comparison_has_a_row_for_each_law_and_prefers_one():
    table = cr.CR_COMPARE_LIVES(AGES, STATUS)
    assert sorted(column(table, "law")) == sorted(LAWS)
    assert column(table, "preferred").count("yes") == 1
    assert "do not support two parts" in cr.CR_VALUE(table, "weibull_mix", "note")
    peak = cr.CR_VALUE(cr.CR_WEIBULL_FIT(AGES, STATUS), "log_likelihood")
    assert cr.CR_VALUE(table, "weibull", "bic") == approx(2 * np.log(6) - 2 * peak)


@pytest.fixture
def sheet():
    """Whole columns, with headers and empty cells below."""
    data = with_factors(np.random.default_rng(5), 200)
    end = [[None]] * 5
    ages, status = (
        [[h], *data[k][:, None].tolist(), *end] for h, k in (("Age", "ages"), ("F?", "failed"))
    )
    rows = zip(*(each.tolist() for each in data["factors"].values()), strict=True)
    factors = [["Maker", "11 kV load"], *map(list, rows), *[[None, None]] * 5]
    return ages, status, factors, cablerel.fit_weibull_effects(**data | {"entry_ages": None})


def test_effects_read_factors_with_or_without_headers_over_the_other_ranges(sheet):
    ages, status, factors, expected = sheet
    table = cr.CR_WEIBULL_EFFECTS(ages, status, factors)
    assert column(table, "effect") == ["Maker: A", "Maker: B", "Maker: C", "11 kV load"]
    assert column(table, "hazard_ratio") == approx([e.hazard_ratio for e in expected.effects])
    assert cr.CR_WEIBULL_EFFECTS(ages[1:], status[1:], factors) == table
    turned = cr.CR_WEIBULL_EFFECTS(ages, status, factors, baselines=["maker", "B"])
    assert cr.CR_VALUE(turned, "Maker: A", "upper") == approx(
        1 / cr.CR_VALUE(table, "Maker: B", "lower")
    )
    model = cr.CR_EFFECTS_MODEL(ages, status, factors, [["11 kV load", "maker"], ["80%", "B"]])
    law = expected.fit_for({"maker": "B", "load": 0.8})
    assert cr.CR_B_LIFE(model, 0.1)[1][2:] == approx(law.quantile_limits(0.1))


@pytest.mark.parametrize(
    ("place", "cell", "message"),
    [(0, None, "'Maker', row 8: the cell is empty"), (1, "high", "load', row 8: 'high' stands")],
)
def test_a_bad_factor_is_named_by_its_row(sheet, place, cell, message):
    ages, status, factors, _ = sheet
    factors[7][place] = cell
    with pytest.raises(CablerelError, match=message):
        cr.CR_WEIBULL_EFFECTS(ages, status, factors)


def test_factors_without_a_header_are_refused(sheet):
    ages, status, factors, _ = sheet
    with pytest.raises(CablerelError, match="Select a header row"):
        cr.CR_WEIBULL_EFFECTS(ages[1:], status[1:], [row[:1] for row in factors[1:]])


def test_the_doubt_in_a_constant_rate_gives_the_negative_binomial_range():
    """A rate known from r faults has a gamma law of shape r."""
    lives = cr.CR_WEIBULL_FIT(AGES, STATUS, beta=1, reference_km=1)
    rates = cr.CR_HAZARD_FIT([5], [6], [sum(AGES)], "cable", "constant", covariance=True)
    mean = 6 / sum(AGES) * 2000
    expected = stats.nbinom(6, 6 / (6 + mean)).ppf([0.05, 0.95]).tolist()
    for fit in (lives, rates):
        for model, doubt in ((fit, True), (cr.CR_ADJUST(fit, 7), fit)):
            assert cr.CR_FORECAST(model, 10, 2000, 1, 1, fit=doubt)[1][4:6] == expected


@pytest.mark.parametrize("law", ["lognormal", "weibull_mix"])
def test_doubt_widens_the_range_and_changes_nothing_else(law):
    fit = cr.CR_LIFE_FIT(*ranges(law), law=law, limits="wald")
    model = cr.CR_ADJUST(fit, boundary_age=34)
    plain, wide = (np.array(cr.CR_FORECAST(model, 30, 1e5, 2, 3, fit=f)[1:]) for f in (None, fit))
    assert (wide[:2, 4] < plain[:2, 4]).all() and (wide[:2, 5] > plain[:2, 5]).all()
    assert (np.delete(wide, [4, 5], 1) == np.delete(plain, [4, 5], 1)).all()


def test_doubt_needs_the_models_own_fit():
    fit = cr.CR_WEIBULL_FIT(AGES, STATUS)
    for model, doubt, message in (
        (cr.CR_WEIBULL(2, 50), fit, "not the fit of this model"),
        (cr.CR_WEIBULL(2, 50), True, "Only those know their uncertainty"),
        (cr.CR_HAZARD_FIT(*BINS), True, "CR_HAZARD_FIT with its covariance"),
        (cr.CR_WEIBULL_FIT([5, 6], [0, 0], beta=2), True, "no covariance"),
    ):
        with pytest.raises(CablerelError, match=message):
            cr.CR_FORECAST(model, 10, 100, 1, 2, fit=doubt)


def test_a_hazard_fits_covariance_goes_below_its_block_and_gives_its_limits():
    plain, longer = cr.CR_HAZARD_FIT(*BINS), cr.CR_HAZARD_FIT(*BINS, covariance=True)
    assert longer[:-6] == plain
    margin = stats.norm.ppf(0.95) * cr.CR_VALUE(longer, "var_ln_eta") ** 0.5
    assert cr.CR_VALUE(plain, "eta", "upper") == approx(cr.CR_VALUE(plain, "eta") * np.exp(margin))


def test_a_failure_before_the_first_inspection_is_counted_from_its_entry():
    """The values are from a direct search of the likelihood."""
    uppers = [15, 15, None, None, None]
    fit = cr.CR_WEIBULL_FIT([0, 0, 22, 31, 40], [1] * 5, None, [3, 5, 2, 4, 6], upper_ages=uppers)
    assert [cr.CR_VALUE(fit, name) for name in ("beta", "eta")] == approx([1.82807, 24.5885], 3e-6)


def test_a_survival_of_0_is_not_called_too_high():
    curve = cr.CR_KAPLAN_MEIER([2, 20, 25, 30, 35], [1, 1, 0, 1, 0], None, [0, 10, 10, 12, 15])
    assert curve[1][-1] == "All that were at risk at age 2 failed, so later rows say nothing."
