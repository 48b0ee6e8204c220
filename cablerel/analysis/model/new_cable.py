"""The faults of cable that is yet to be laid, in the place of some of today's."""

from dataclasses import replace

import numpy as np

from cablerel.analysis.model.rate import Rate
from cablerel.analysis.model.register_model import RegisterModel
from cablerel.analysis.model.sample import Sample
from cablerel.analysis.model.sources import REPAIRS, SETTLED_AGE, Source, ageing, repair_progeny
from cablerel.analysis.model.terms import Driver
from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.basics.units import DAYS_PER_YEAR
from cablerel.register.assets import Assets
from cablerel.register.faults import EXTERNAL

_RECENT_DAYS = 10 * DAYS_PER_YEAR
_MOST = 500


def laid_of_late(assets: Assets, among: Flags) -> Flags:
    """Those from their last ten years of laying; or all of them, if none has a date."""
    recent = among & (assets.laid >= np.fmax.reduce(assets.laid[among]) - _RECENT_DAYS)
    return recent if recent.any() else among


def recently_laid(assets: Assets, stratum: int) -> Ints:
    """Some of the stratum's assets from its last ten years of laying."""
    own = np.flatnonzero(laid_of_late(assets, assets.stratum == stratum))
    return own[np.lexsort((assets.size[own], assets.laid[own]))][:: -(-len(own) // _MOST)]


def new_cable_sources(
    model: RegisterModel, sample: Sample, sections: Ints, like: Ints, span: int
) -> list[Source]:
    """It is of the newest vintage, with the family and the makers of the cables `like`. It keeps
    each section's size and surroundings. Its rate does not fall once it has settled."""
    sources, kind = [], np.zeros(len(sections), dtype=np.int64)
    for rate in filter(None, (model.cables, model.joints_per_km, model.third_party)):
        family = rate.terms.family_of(sample, like[:1])
        load = sample.assets.size[sections] * _factors(rate, sample, sections, like)
        patterns = ageing(rate, family, np.zeros(1), span, np.full(1, SETTLED_AGE))
        if np.isfinite(rate.nominal[sample.assets.stratum[like[0]]]):  # new may be no better
            patterns = np.full((1, span), rate.hazard(family, rate.reference[family]))
        sources.append(Source(rate.stream, sections, kind, load, patterns))
    follows = repair_progeny(model, span).T
    repairs = [replace(each, stream=REPAIRS, patterns=each.patterns @ follows) for each in sources]
    return [each for each in sources if each.stream != EXTERNAL] + repairs * bool(model.repairs)


def _factors(rate: Rate, sample: Sample, sections: Ints, like: Ints) -> Floats:
    stays = np.array(
        [
            isinstance(term, Driver) and sample.columns[term.column].kind.outlasts_replacement
            for term in rate.terms.factor_terms
        ],
        dtype=bool,
    )

    def logs(assets: Ints) -> Floats:
        return rate.term_logs(sample, assets, np.full(len(assets), np.inf))

    made = np.average(np.exp(logs(like) @ ~stays), weights=sample.assets.size[like])
    return rate.scale[sample.assets.stratum[like[0]]] * made * np.exp(logs(sections) @ stays)
