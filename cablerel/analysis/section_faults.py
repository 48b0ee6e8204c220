"""What the register's model tells a plan: each section's faults if it is kept, and if renewed.

`sections` are positions in `history.assets`. Year 0 is the forecast's first.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from cablerel.analysis.asset_forecast import AssetForecast, Forecast
from cablerel.analysis.model.new_cable import new_cable_sources, recently_laid
from cablerel.analysis.model.records import Records
from cablerel.analysis.model.register_model import RegisterModel
from cablerel.analysis.model.sources import Case, Source, own_sources, repair_sources
from cablerel.basics.arguments import Flags, Floats, Ints
from cablerel.fitting.rates.frailty import likely_variances, multipliers
from cablerel.planning.yearly_faults import YearlyFaults
from cablerel.register.faults import EXTERNAL
from cablerel.register.history import AssetHistory


@dataclass(frozen=True)
class SectionFaults:
    history: AssetHistory
    forecast: Forecast  # the headline: all assets and all causes, with nothing replaced
    future: AssetForecast
    scale: Floats  # by year: the headline over the model's own total
    level_doubt: float  # the relative variance that all sections share, beyond the model's own
    model: RegisterModel
    records: Records
    recent: dict[int, Ints]  # by stratum, its latest cables; filled on demand
    case: Case = Case()

    @cached_property
    def cables(self) -> Ints:
        """The sections in service."""
        members = self.future.members
        return members[~self.history.is_joint[self.history.assets.stratum[members]]]

    @property
    def past_faults(self) -> Floats:
        """By asset: its own internal faults in the window."""
        return self.records.faults

    @property
    def past_expected(self) -> Floats:
        """By asset: what the model expects of `past_faults`, without the asset's own record."""
        return self.records.expected

    @property
    def frailty(self) -> float:
        """The variance of the sections' hidden factors."""
        return self.records.frailty

    @cached_property
    def frailties(self) -> Floats:
        return likely_variances(self.past_faults, self.past_expected)

    def by_year(self, *streams: int, chosen: Flags | bool = True) -> Floats:
        """The part of the headline that these streams bring, or all, on the `chosen` assets."""
        return self.future.by_year(*streams, chosen=chosen) * self.scale

    def kept(self, sections: Ints, span: int, younger_by: float = 0.0) -> YearlyFaults:
        """The faults that replacement would end: internal ones, and those of joints along it."""
        sample, start = self.future.sample, self.future.start
        case = replace(self.case, younger_by=younger_by)
        distinct, place = _distinct(sections)
        spells = sample.whole_spells(distinct)
        model = self.model if self.model.repairs else replace(self.model, third_party=None)
        own = own_sources(model, sample, self.records.factor, spells, start, span, case)
        repairs = repair_sources(model, sample, self.records, own, distinct, start, span, case)
        sources = [each for each in own + repairs if each.stream != EXTERNAL]
        scale = np.pad(self.scale, (0, max(span - len(self.scale), 0)), mode="edge")[:span]
        return self._together(sources, scale, distinct)[place]

    def renewed(self, sections: Ints, span: int, family: int) -> YearlyFaults:
        """The same faults of new cable of the stratum `family`, by year since it was laid."""
        if family not in self.recent:
            self.recent[family] = recently_laid(self.history.assets, family)
        sample, like = self.future.sample, self.recent[family]
        distinct, place = _distinct(sections)
        sources = new_cable_sources(self.model, sample, distinct, like, span)
        return self._together(sources, np.full(span, self.scale[-1]), distinct)[place]

    def all_causes(self) -> YearlyFaults:
        """For every asset, over the horizon. They add up to `forecast`. The faults of a joint that
        is no row of the register are those of the sections at its ends."""
        faults = self._together(self.future.sources, self.scale, self.future.sample.origin)
        return YearlyFaults(self.history.onto_rows @ faults.loads, faults.patterns)

    def drawn(self, random: np.random.Generator, sections: Ints) -> "SectionFaults":
        """Another model that the register would bear out as well. Only these sections may be asked
        of it, and it costs little more than they do."""
        records, sections = self.records, np.unique(sections)
        factor = records.factor.copy()
        # A plan is likeliest where θ came out high, so θ is drawn too.
        prior, n, e = 1 / random.choice(self.frailties), records.faults, records.expected
        drawn = random.gamma(prior + n[sections]) / (prior + e[sections])
        factor[sections] *= drawn / multipliers(n[sections], e[sections], records.frailty)
        if records.feeder_frailty:
            feeders = self.history.feeder[sections]
            _, first, feeder = np.unique(feeders, return_index=True, return_inverse=True)
            shape = records.feeder_shape[sections[first]].clip(None, 1e9)
            factor[sections] *= (random.gamma(shape) / shape)[feeder]
        level = np.exp(np.sqrt(self.level_doubt) * random.standard_normal())
        model, records = self.model.drawn(random), replace(records, factor=factor)
        return replace(self, model=model, records=records, scale=self.scale * level)

    def cautious(self, record: Floats, fade_years: float) -> "SectionFaults":
        """With these record factors by asset, whose distance from 1 shrinks as
        exp(-t / fade_years), and with rates that stop rising past the ages seen."""
        case = Case(fade_years=fade_years, capped=True)
        return replace(self, records=replace(self.records, factor=record), case=case)

    def _together(self, sources: Sequence[Source], scale: Floats, assets: Ints) -> YearlyFaults:
        """For these sorted assets. Sources that differ only in their patterns become one."""
        merged: dict[int, Source] = {}
        for each in sources:
            if same := merged.get(id(each.load)):
                each = replace(each, patterns=each.patterns + same.patterns)
            merged[id(each.load)] = each
        parts = list(merged.values()) or [Source.none(len(scale))]
        offsets = np.cumsum([0, *(len(each.patterns) for each in parts)])
        kinds = [each.kind + offset for each, offset in zip(parts, offsets, strict=False)]
        row = np.zeros(len(self.history.assets), dtype=np.int32)
        row[assets] = np.arange(len(assets))
        rows = [row[each.asset] for each in parts]
        places = np.concatenate(rows), np.concatenate(kinds, dtype=np.int32)
        loads = np.concatenate([each.load for each in parts])
        matrix = csr_array((loads, places), shape=(len(assets), offsets[-1]))
        return YearlyFaults(matrix, np.vstack([each.patterns for each in parts]) * scale)


def _distinct(sections: Ints) -> tuple[Ints, Ints | slice]:
    """Sorted, and the place of each section among them."""
    if (sections[1:] > sections[:-1]).all():
        return sections, slice(None)
    distinct, place = np.unique(sections, return_inverse=True)
    return distinct, place
