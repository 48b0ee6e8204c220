"""A life law fitted to fault rates by age, and the laws compared."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from cablerel.basics.arguments import Floats, confidence_level, one_of
from cablerel.basics.errors import CablerelError, NoEstimateError
from cablerel.basics.units import CONFIDENCE, REFERENCE_KM
from cablerel.fitting.rates.age_bins import AgeBins, age_bins
from cablerel.fitting.rates.estimate import Estimate, sandwich, wald_limits
from cablerel.fitting.rates.linear import fit_constant, fit_linear, likelihood_limits
from cablerel.fitting.rates.plain import rate_limits
from cablerel.fitting.rates.power import fit_power
from cablerel.fitting.rates.wear_shock import fit_wear_shock
from cablerel.fitting.scatter import Limits, Scatter, poisson_kernel, scatter
from cablerel.models.laws import LinearHazard
from cablerel.models.life_model import LifeModel

LAWS = ("constant", "weibull", "linear", "wear_shock")
METHODS = ("mle", "regression", "log_regression")


@dataclass(frozen=True)
class HazardFit:
    """A law for 100 km of cable or one joint, and how well it fits. None: does not apply."""

    model: LifeModel
    method: str
    limits: Mapping[str, Limits]
    parameters: int
    faults: float
    exposure: float
    bins: int
    log_likelihood: float | None
    dispersion: float | None
    fit_p_value: float | None
    correlation: float | None  # of observed and fitted rates; of their logs in log_regression
    largest_deviation: float  # as a share of the observed rate, among bins with faults
    note: str
    # Of (ln beta, ln eta, gamma) or of (intercept, slope). The wear-shock law has none.
    covariance: Floats | None = field(default=None, compare=False)

    @property
    def aic(self) -> float | None:
        """Akaike's criterion: the lower, the better the law for its number of parameters."""
        if self.log_likelihood is None:
            return None
        return 2 * (self.parameters - self.log_likelihood)

    @property
    def rayleigh_eta(self) -> float | None:
        """The scale of a linear law's rising part."""
        if isinstance(self.model, LinearHazard) and self.model.slope:
            return math.sqrt(2 / self.model.slope)
        return None


@dataclass(frozen=True)
class ComparedLaw:
    """`fit` is None for a law with no estimate, and `note` then says why."""

    law: str
    fit: HazardFit | None
    delta_aic: float | None
    note: str


def fit_hazard(
    ages: ArrayLike,
    faults: ArrayLike,
    exposure: ArrayLike,
    component: str,
    law: str = "weibull",
    method: str = "mle",
    confidence: float = CONFIDENCE,
    placed_share: float = 1.0,
    from_age: float | None = None,
    to_age: float | None = None,
    bin_width: float | None = None,
    time_unit: str | None = None,
) -> HazardFit:
    """Fit a law to the faults and exposure (km·years or joint·years) of bins with middles `ages`.

    `method` is Poisson likelihood, Sikora's weighted `regression` of the rates, or Spelleman's
    `log_regression`. `placed_share` is the share of all faults that had an age. With `bin_width`
    the law is averaged over each bin; without, it is taken at the middle.
    """
    bins = age_bins(ages, faults, exposure, placed_share, bin_width).between(from_age, to_age)
    law = one_of("law", law, (*LAWS, "power")).replace("power", "weibull")
    method, level = one_of("method", method, METHODS), confidence_level(confidence)
    if method == "log_regression" and law != "weibull":
        raise CablerelError(f"log_regression fits the weibull law only. For {law}, use regression.")
    if method == "log_regression":
        bins = replace(bins, width=0.0)  # its straight line runs through the middles
    cable = one_of("component", component, ("cable", "joint")) == "cable"
    reference_km = REFERENCE_KM if cable else None
    lived = float(bins.exposure.sum()) / float(placed_share)
    bins = bins.per(reference_km)
    with np.errstate(all="ignore"):
        estimate = _estimate(bins, law, method, cable)
        rates = bins.rates_of(estimate.model)
        if not np.isfinite(rates * bins.exposure).all():
            raise NoEstimateError("The fitted rates are too large to state. Check the units.")
        spread = scatter(bins.faults, rates * bins.exposure, estimate.parameters)
        limits = _limits(estimate, bins, law, method, spread, level)
        return HazardFit(
            model=replace(estimate.model, reference_km=reference_km, time_unit=time_unit),
            method=method,
            limits=limits,
            parameters=estimate.parameters,
            faults=float(bins.faults.sum()),
            exposure=lived,
            bins=len(bins.ages),
            log_likelihood=_log_likelihood(bins.faults, rates * bins.exposure),
            dispersion=spread.dispersion,
            fit_p_value=spread.p_value,
            correlation=_correlation(bins.rates, rates, method),
            largest_deviation=float(np.abs(rates / bins.rates - 1)[bins.faults > 0].max()),
            note=f"{estimate.note} {spread.note if limits else ''}".strip(),
            covariance=sandwich(estimate, bins, spread),
        )


def compare_laws(
    ages: ArrayLike,
    faults: ArrayLike,
    exposure: ArrayLike,
    component: str,
    placed_share: float = 1.0,
    from_age: float | None = None,
    to_age: float | None = None,
    bin_width: float | None = None,
) -> list[ComparedLaw]:
    """Each law's likelihood fit, always in the same order, with its AIC less the best."""
    options = CONFIDENCE, placed_share, from_age, to_age, bin_width
    fits, reasons = {}, {}
    for law in LAWS:
        try:
            fits[law] = fit_hazard(ages, faults, exposure, component, law, "mle", *options)
        except NoEstimateError as error:
            if law == "constant":  # then no law has one
                raise
            reasons[law] = str(error)
    aics = {law: fit.aic for law, fit in fits.items() if fit.aic is not None}
    deltas = {law: aic - min(aics.values()) for law, aic in aics.items()}
    return [
        ComparedLaw(law, fits.get(law), deltas.get(law), reasons.get(law) or fits[law].note)
        for law in LAWS
    ]


def _estimate(bins: AgeBins, law: str, method: str, cable: bool) -> Estimate:
    if not bins.faults.any():
        raise NoEstimateError(
            "There are no faults, so no law can be fitted. CR_RATES gives the rate's upper limit."
        )
    if not (np.isfinite(bins.rates).all() and bins.faults.sum() / bins.exposure.sum() > 0):
        raise NoEstimateError("The rates are too large or small to fit. Check the units.")
    needed = {"constant": 1, "wear_shock": 3 + cable}.get(law, 2)
    if len(bins.ages) < needed:
        raise NoEstimateError(
            f"The {law} law needs exposure at {needed} ages or more, and there is some at "
            f"{len(bins.ages)}. Use narrower bins, or the constant law."
        )
    if law == "wear_shock":
        return fit_wear_shock(bins, method, scaled=cable)
    return {"constant": fit_constant, "weibull": fit_power, "linear": fit_linear}[law](bins, method)


def _limits(
    estimate: Estimate, bins: AgeBins, law: str, method: str, spread: Scatter, confidence: float
) -> dict[str, Limits]:
    if law == "constant" and spread.widening == 1:
        lower, upper = rate_limits(bins.faults.sum(), bins.exposure.sum(), confidence)
        return {"intercept": (float(lower), float(upper))}
    if law == "linear" and method == "mle":
        assert isinstance(estimate.model, LinearHazard)
        return likelihood_limits(estimate.model, bins, spread, confidence)
    return wald_limits(estimate, sandwich(estimate, bins, spread), spread, confidence)


def _log_likelihood(observed: Floats, expected: Floats) -> float | None:
    """None where the law gives no chance to a fault that happened."""
    from scipy.special import gammaln

    value = poisson_kernel(observed, expected) - float(gammaln(observed + 1).sum())
    return value if math.isfinite(value) else None


def _correlation(observed: Floats, fitted: Floats, method: str) -> float | None:
    if method == "log_regression":
        observed, fitted = np.log(observed[observed > 0]), np.log(fitted[observed > 0])
    if not (np.ptp(observed) and np.ptp(fitted)):
        return None
    value = float(np.corrcoef(observed, fitted)[0, 1])
    return value if math.isfinite(value) else None
