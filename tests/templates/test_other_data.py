"""Each template with tables three times as long, against values computed here without cablerel."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, special, stats

from tests.templates.study import Study


def rows(*columns):
    return [list(row) for row in zip(*(np.asarray(c).tolist() for c in columns), strict=True)]


def weibull_of_line(slope, intercept):
    """beta and eta of the hazard exp(intercept) · t^slope."""
    return slope + 1, ((slope + 1) / np.exp(intercept)) ** (1 / (slope + 1))


def is_rule(cells):
    return len(cells) == 3 and cells[0].endswith("%")


def test_early_joint_failures():
    random = np.random.RandomState(3)
    watched, lives = random.uniform(50, 8000, 885), 60_000 * random.weibull(0.7, 885)
    failed, ages = lives < watched, np.minimum(lives, watched)
    entry = np.where(ages > 3000, 1000, 0)
    today = np.where(failed, watched - lives, watched)
    years, faults, young = np.arange(1990, 2014), random.poisson(4, 24) + 1, np.arange(200, 680, 20)
    study = Study(
        "early-joint-failures",
        Joints=rows(ages, np.where(failed, "F", "S"), np.ones(885), entry, today),
        Years=rows(years, faults, young),
        Horizon=12,
    )

    rank, ranks = 0, []  # Tang's equations 10 to 14
    for place, index in enumerate(np.argsort(ages)):
        if failed[index]:
            ranks.append(rank := ((885 - place) * rank + 886) / (886 - place))
    y = np.log(-np.log(1 - (np.array(ranks) - 0.3) / 885.4))
    beta, intercept = np.polyfit(np.log(np.sort(ages[failed])), y, 1)
    eta = np.exp(-intercept / beta)
    assert (study["ChosenShape"], study["ChosenScale"]) == approx((beta, eta))
    assert study.plotted("Ranks", 0, 0) == (approx(np.sort(ages[failed])), approx(y))
    paper = [study.read(f"Paper!A{row}:C{row}") for row in range(1, 40)]
    rules = {float(label[:-1]) / 100: height for label, _, height in filter(is_rule, paper)}
    assert list(rules) == approx(-np.expm1(-np.exp(list(rules.values()))), rel=1e-5)
    assert min(rules.values()) <= min(y) and max(rules.values()) >= max(y)

    def misfit(point, entered):
        law = stats.weibull_min(np.exp(point[0]), scale=np.exp(point[1]))
        seen = np.where(failed, law.logpdf(ages), law.logsf(ages))
        return -(seen - law.logsf(entered)).sum()

    for block, entered in (("LikelihoodFit", 0 * entry), ("TruncatedFit", entry)):
        best = optimize.minimize(misfit, [0, 10], (entered,), "Nelder-Mead", tol=1e-8).x
        assert [study.of_block(block, p) for p in ("beta", "eta")] == approx(np.exp(best), rel=1e-4)

    law = stats.weibull_min(beta, scale=eta)  # equation 17
    now, then = np.minimum(today, 4250), np.minimum(today + 12 * 365, 4250)
    expected = ((law.cdf(then) - law.cdf(now)) / law.sf(now)).sum()
    assert study["FailuresWithoutNew"] == approx(expected)
    new = 100 * law.cdf(np.minimum(365 * np.arange(1, 13), 4250)).sum()
    assert study["FailuresWithNew"] == approx(expected + new)
    assert f"about {expected + new:.1f} early failures in the next 12 years" in study.front_page

    later, coming = years > 2006, np.arange(1, 13)  # equations 18 and 19
    left = np.array([(today + 365 * n < 4250).sum() for n in coming]) - (today < 4250).sum()
    population = young[-1] + left + 100 * np.minimum(coming, 4250 / 365)
    per_100 = np.cumsum(100 * faults / young)
    slope, level = np.polyfit(np.log(years - 1989)[later], np.log(per_100)[later], 1)
    model_one = np.diff(np.exp(level) * np.arange(24, 37) ** slope) * population / 100
    assert study.plotted("Forecast", 1, 1) == (approx(2013 + coming), approx(model_one))
    slope, _ = np.polyfit(np.log(young[later]), np.log(np.cumsum(faults)[later]), 1)
    assert study.of_block("ModelII", "beta") == approx(slope)
    assert study.plotted("Model II", 0, 0) == (approx(young), approx(np.cumsum(faults)))


@pytest.mark.parametrize("bins", [138, 9], ids=["longer", "shorter"])
def test_fault_rate_by_age(bins):
    random = np.random.RandomState(4)
    ages, km = (np.arange(bins) + 0.5) * 60 / bins, random.uniform(100, 400, bins)
    faults = random.poisson((1 + 0.02 * ages**1.3) * km * 8 / 100)
    changes = {"YearsObserved": 8, "PlacedShare": 0.8, "OtherLength": 2.5}
    study = Study("fault-rate-by-age", Bins=rows(ages, km, faults), **changes)

    per_fault = 100 / (km * 8) / 0.8  # Sikora's equations 2 to 9, and 14
    rates, upper = faults * per_fault, stats.chi2.ppf(0.95, 2 * faults + 2) / 2 * per_fault
    assert study.plotted("Rates", 0, 0) == (approx(ages), approx(km))
    assert study.plotted("Rates", 1, 0) == (approx(ages), approx(rates))
    assert study.plotted("Rates", 1, 2) == (approx(ages), approx(upper))
    (a, b), _ = optimize.curve_fit(lambda t, a, b: a * t**b, ages, rates, (1, 1), km**-0.5)
    beta, eta = weibull_of_line(b, np.log(a))
    assert (study["Shape"], study["RateAtForty"]) == approx((beta, a * 40**b), rel=1e-4)
    assert approx(eta / 0.025 ** (1 / beta), rel=1e-4) in study.read("Laws!B1:B40")
    line = np.polyfit(ages, rates, 1, w=km**0.5)
    assert [study.of_block("LinearLaw", p) for p in ("slope", "intercept")] == approx(line)
    expected = (a * ages**b / per_fault).sum()
    assert approx(expected, rel=1e-4) in study.read("Verification!E1:E60")
    assert study.plotted("Start", 0, 1)[0][-1] == approx(ages[-1])


def test_joint_growth():
    random = np.random.RandomState(5)
    ages, km = np.arange(90) / 2 + 0.25, random.uniform(500, 900, 90)
    counts = [random.poisson(km * ages**p / d) + 1 for p, d in ((1, 300), (2, 3e4), (2, 5e4))]
    conductor, junction, transition = counts
    dug = random.poisson(km / 20)
    columns = (ages, km, km / 4, conductor, conductor // 2, junction, transition, dug)
    record = rows(["Town"] * 90, *columns) + rows(["Country"] * 90, *columns[:-1], 0 * dug)
    sections = [  # 105 feeders of 12 km, each with three junctions and one transition
        [start, end, "PILC" if end == f"S{n}b" else "XLPE", 1962 + n % 44, 2]
        for n in range(105)
        for nodes in [[f"S{n}a", f"a{n}", f"b{n}", f"S{n}c", f"c{n}", f"d{n}", f"S{n}b"]]
        for start, end in zip(nodes, nodes[1:], strict=False)
    ]
    stations = [[f"S{digit}*"] for digit in range(10)]
    study = Study(
        "joint-growth", Record=record, Sections=sections, Stations=stations, StudiedFamily="Town"
    )

    assert (study["JunctionDensity"], study["TransitionDensity"]) == approx((25, 100 / 12))
    assert len(study.read("'Inferred joints'!B6:B5000")) == 420
    assert study["JointRatio"] == approx(3 * transition.sum() / junction.sum())
    beside = (conductor // 2).sum()
    assert study["ConductorRatio"] == approx(3 * beside / (conductor.sum() - beside))

    def banded(values):
        return np.bincount((ages // 5).astype(int), values)

    lived = banded(6 * km)
    age = banded(6 * km * ages) / lived
    joint_rate = banded(junction + transition + 0.05 * conductor) / (lived / 3)
    beta, eta = weibull_of_line(*np.polyfit(np.log(age[2:]), np.log(joint_rate[2:]), 1))
    assert study["JointLife"] == approx(eta * special.gamma(1 + 1 / beta))
    cable_rate = 100 * banded(0.95 * conductor) / lived
    cable_beta, cable_eta = weibull_of_line(*np.polyfit(np.log(age), np.log(cable_rate), 1))

    times = np.linspace(0, 40, 4001)  # the paper's rule, stepped in hundredths of a year
    cable_faults = np.diff(
        (times / cable_eta) ** cable_beta + times * 100 * dug.sum() / lived.sum()
    )
    failing = np.diff(stats.weibull_min.cdf(times, beta, scale=eta))
    born, joints = np.append(50.0, np.zeros(4000)), 50.0
    for step in range(4000):
        joint_faults = born[: step + 1] @ failing[step::-1]
        born[step + 1] = 2 * cable_faults[step] + 2 * joint_faults
        joints += 2 * cable_faults[step] + joint_faults
    assert study["FinalJoints"] == approx(joints, rel=1e-3)
    assert f"into about {study['FinalJoints']:.0f} in 40 years" in study.front_page


def test_renewal_and_exchange():
    means, deviations = np.array([30, 36, 42, 48, 54, 60]), np.array([4, 4, 5, 5, 6, 7])
    weights, intervals = np.array([0.05, 0.1, 0.15, 0.2, 0.25, 0.25]), np.arange(20, 92, 2)
    study = Study(
        "renewal-and-exchange",
        CableLife=rows(means, deviations, weights),
        Intervals=rows(intervals),
        ExchangeCost=250_000,
        Horizon=90,
    )

    times = np.linspace(0, 90, 4501)  # Theil's equations 1 to 8, in fiftieths of a year

    def renewals(cdf, installed):
        failing, born, faults = np.diff(cdf), installed.copy(), np.zeros(len(times))
        for step in range(len(times) - 1):
            faults[step + 1] = born[: step + 1] @ failing[step::-1]
            born[step + 1] += faults[step + 1]
        return faults.cumsum()

    fragment = 1 - (stats.norm.sf(times[:, None], means, deviations) @ weights) ** 0.01
    joints = 4 + 99 * (1 - (1 - fragment) ** 2)
    faults = renewals(fragment, np.append(100.0, 0 * times[1:]))
    faults += renewals(stats.norm.cdf(times, 55, 11), np.diff(joints, prepend=0))
    cost = (40_000 * faults[1:] + 250_000) / times[1:]
    assert study.plotted("Renewal", 0, 0) == (approx(times[::50]), approx(joints[::50], rel=1e-4))
    priced = approx(cost[50 * intervals - 1], rel=1e-3)
    assert study.plotted("Start", 0, 0) == (approx(intervals), priced)
    assert study["BestCost"] == approx(cost.min(), rel=1e-3)
    assert study["BestInterval"] == approx(times[1 + cost.argmin()], abs=0.1)
    assert study.plotted("Strategies", 1, 0)[1][-1] == approx(40_000 * faults[-1], rel=1e-3)


def test_renewal_and_exchange_with_a_fitted_life():
    lives = np.exp(np.random.default_rng(1).normal(3.6, 0.3, 200))
    ones = np.ones(200)
    study = Study(
        "renewal-and-exchange",
        Lives=[[age, "F", *rest] for age, *rest in rows(lives, ones, 0 * ones)],
        LifeSource="fitted",
        LifeLaw="best",
    )
    logs = np.log(lives)  # whose mean and deviation are the most likely
    assert study.of_block("CableLaw", "median") == approx(np.exp(logs.mean()))
    ages, survival = study.plotted("LifeFit", 0, 1)
    assert survival == approx(stats.norm.sf(np.log(ages), logs.mean(), logs.std()))
    fragment = 1 - stats.norm.sf(np.log(60), logs.mean(), logs.std()) ** 0.01
    assert study.plotted("Renewal", 0, 0)[1][60] == approx(4 + 99 * (1 - (1 - fragment) ** 2), 1e-4)


def test_insulation_life():
    def hazard(t):  # equation 5, with a wear share of 0.7, shocks in 6 years, and wear in 60
        shock = np.exp(-t / 6)
        return (0.7 + 0.3 * 10 * shock) / (60 * (1 + 0.3 * (shock - 1)) - 0.7 * t)

    ages = np.arange(108) / 2 + 0.25
    faults = np.round(hazard(ages) * 10 * 1e6)  # so many that rounding leaves the law itself
    study = Study("insulation-life", Bins=rows(ages, np.full(108, 1e6), faults))

    fitted = [study[name] for name in ("WearShare", "ShockLife", "WearLife", "LifeLength")]
    assert fitted == approx([0.7, 6, 60, 1], rel=1e-3)
    lowest = optimize.minimize_scalar(hazard, bounds=(0, 50))
    worn = optimize.brentq(lambda t: hazard(t) - 3 * lowest.fun, lowest.x, 59)
    assert study["WearBegins"] == approx(worn, rel=1e-3)
    assert study.plotted("Start", 0, 0) == (approx(ages), approx(100 * hazard(ages), rel=1e-4))
    assert f"begins at about {worn:.0f} years" in study.front_page
