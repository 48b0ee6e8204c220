"""The figures of docs/methods on fits of lives: python -m tests.studies.life_laws

All data are synthetic. It takes about a quarter of an hour; name parts to run only those.
"""

import sys

import numpy as np
import pandas as pd

import cablerel as cr
from cablerel.fitting.lives.data import check_lives
from cablerel.fitting.lives.laws import search
from cablerel.fitting.lives.laws.choice import FORMS
from cablerel.fitting.lives.laws.climb import climb
from cablerel.fitting.lives.laws.sample import Sample
from cablerel.models.parameters import parameters_of
from tests.fitting.lives.cases import TRUTHS, drawn, hard_case, with_factors


def held(trial, runs):
    """The percentage of seeded runs in which each (truth, limits) holds, of those with a fit."""
    found = []
    for seed in range(runs):
        try:
            claims = trial(np.random.default_rng(seed))
        except cr.NoEstimateError:
            continue
        found.append({name: low <= true <= high for name, (true, (low, high)) in claims.items()})
    return {"fits": len(found), **(100 * pd.DataFrame(found).astype(float).mean()).round()}


def claims(fit, truth, kind):
    if not getattr(fit, "supported", True):
        raise cr.NoEstimateError("The fit says that it is not to be used.")
    true, age = parameters_of(truth), float(truth.quantile(0.3))
    return {name: (true[name], pair) for name, pair in fit.limits(kind=kind).items()} | {
        "B10": (truth.quantile(0.1), fit.quantile_limits(0.1, kind=kind)),
        "F(B30)": (0.3, fit.cdf_limits(age, kind=kind)),
    }


def laws(runs=200):
    for law, truth in TRUTHS.items():
        for rows, entry in ((20, 0), (300, 20)) if law == "lognormal" else ((400, 0), (3000, 10)):

            def trial(random, law=law, truth=truth, rows=rows, entry=entry):
                data = drawn(random, truth, rows, 60, entry)
                return claims(cr.fit_life(**data, law=law), truth, None)

            yield (
                f"{law}, {rows} items, entry to {entry}",
                held(trial, runs),
            )


def three_parameters(runs=150):
    for beta in (1.5, 2.5, 4):
        for rows in (30, 100, 300):
            for kind in ("wald", "likelihood"):

                def trial(random, truth=cr.Weibull(beta, 30, 20), rows=rows, kind=kind):  # noqa: B008
                    fit = cr.fit_weibull(truth.quantile(random.random(rows)), gamma="fit")
                    return claims(fit, truth, kind)

                yield f"beta {beta}, {rows} failures, {kind}", held(trial, runs)


def effects(runs=500):
    for rows in (100, 1000):

        def trial(random, rows=rows):
            fit = cr.fit_weibull_effects(**with_factors(random, rows))
            ratios = {each.label: (each.lower, each.upper) for each in fit.effects}
            pair = fit.fit_for({"maker": "B", "load": 0.8}).quantile_limits(0.1)
            truth = cr.Weibull(2, 50 / (2 * 3**0.8) ** 0.5)
            return {"load": (3, ratios["load"]), "B10": (truth.quantile(0.1), pair)} | (
                {"maker": (2, ratios["maker: B"])} if ratios["maker: B"][0] else {}
            )

        yield f"{rows} items", held(trial, runs)


def forecasts(runs=300):
    """Faults of 5,000 joints aged 30 in 5 years. They are Poisson, since few fail."""
    truth = cr.Weibull(2, 100)
    mean = cr.forecast_fleet(truth, 30, 5000, 5, 1).expected[0]
    for rows in (100, 400, 4000):

        def trial(random, rows=rows):
            fit, count = cr.fit_weibull(**drawn(random, truth, rows, 30)), random.poisson(mean)
            both = (cr.forecast_fleet(fit.model, 30, 5000, 5, 1, fit=f) for f in (None, fit))
            pairs = ((count, (each.lower[0], each.upper[0])) for each in both)
            return dict(zip(("chance alone", "with the fit"), pairs, strict=True))

        yield f"{rows} items fitted", held(trial, runs)


def false_parts(runs=100):
    """How often lives of one part are said to support two."""
    for law in list(TRUTHS)[1:]:
        truth = cr.NormalMix([50], [10]) if law == "normal_mix" else cr.Weibull(2, 50)
        found = {}
        for rows in (20, 100, 1000):
            fits = []
            for seed in range(runs):
                data = drawn(np.random.default_rng(seed), truth, rows, 80)
                try:
                    fits.append(cr.fit_life(**data, law=law).supported)
                except cr.NoEstimateError:
                    fits.append(False)
            found[f"{rows} items"] = round(100 * np.mean(fits), 1)
        yield law, found


def shortfall(seed, starts=300):
    """How far our peak is below the best of random starts on all the data, and whether
    either is supported."""
    law, data = hard_case(seed)
    form, random = FORMS[law], np.random.default_rng(seed)
    sample = Sample.of(check_lives(**data), form.part != "normal")
    with np.errstate(all="ignore"):
        single = search.one_part(sample, sample, FORMS[form.part])
        ours = search.two_parts(sample, sample.boiled(search.FINE), form)
        spread, x = single.parameters[1], sample.placed_failures.x
        spreads = spread + random.uniform(-3, 1, (2, starts))
        places = random.choice(x, (2, starts)) + np.exp(spreads) * random.normal(1, 1, (2, starts))
        sets = np.array([places[0], spreads[0], places[1], spreads[1], random.normal(0, 2, starts)])
        ends = climb(sample, form, sets.T[:, : form.size])
        peaks, _ = search.sorted_out(sample, form, ends, spread)
    if not peaks:
        return 0.0, False
    gain = peaks[0].log_likelihood - single.log_likelihood
    theirs = search.TwoParts(peaks[0], gain, 0.0, spread - peaks[0].parameters[1:4:2].min())
    faults = sample.placed_failures.weights.sum()
    return gain - ours.gain, any(each.worth_it(form, faults) for each in (ours, theirs))


def optimum(runs=240):
    found = {
        seed: shortfall(seed) for seed in range(runs) if hard_case(seed)[1]["failed"].sum() > 4
    }
    for name, wanted in (("two parts supported", True), ("not supported", False)):
        cases = {seed: short for seed, (short, supported) in found.items() if supported == wanted}
        missed = {seed: round(short, 3) for seed, short in cases.items() if short > 1e-3}
        yield name, {"cases": len(cases), "missed": missed}


PARTS = (laws, three_parameters, effects, forecasts, false_parts, optimum)


def report(names=()):
    for part in PARTS:
        if not names or part.__name__ in names:
            print(f"\n{part.__name__}")
            for label, figures in part():
                print(f"  {label}:", ", ".join(f"{k} {v}" for k, v in figures.items()), flush=True)


if __name__ == "__main__":
    report(sys.argv[1:])
