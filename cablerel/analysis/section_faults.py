"""What the register's model tells a plan: each section's faults if it is kept, and if renewed.

`sections` are positions in `history.assets`. Year 0 is the forecast's first.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from cablerel.analysis.asset_forecast import AssetForecast, Forecast, law_faults
from cablerel.analysis.laws import Laws
from cablerel.basics.arguments import Floats, Ints
from cablerel.planning.yearly_faults import YearlyFaults
from cablerel.register.history import AssetHistory


@dataclass(frozen=True)
class SectionFaults:
    history: AssetHistory
    _laws: Laws
    _future: AssetForecast
    _record: Floats
    _fade_years: float = np.inf

    @property
    def forecast(self) -> Forecast:
        """The headline: all assets and all causes, with nothing replaced."""
        return self._future.forecast()

    @property
    def cables(self) -> Ints:
        """The sections in service."""
        spells = self._future.age_groups.spells
        return spells.asset[~self.history.is_joint[spells.stratum]]

    @property
    def past_faults(self) -> Floats:
        """By asset: its own internal faults in the window."""
        return self._laws.past_faults

    @property
    def past_expected(self) -> Floats:
        """By asset: what the model expects of `past_faults`, without the asset's own record."""
        return self._laws.past_expected

    @property
    def frailty(self) -> float:
        """The variance of the sections' hidden factors."""
        return self._laws.frailty

    def kept(self, sections: Ints, span: int, younger_by: float = 0.0) -> YearlyFaults:
        """The faults that replacement would end: internal ones, and those of repair joints."""
        groups, size = self._future.age_groups, self.history.assets.size[sections]
        kind = np.zeros(len(self.history.assets), dtype=np.int64)
        kind[groups.spells.asset] = groups.kind
        unit = np.zeros((len(groups.age), span))
        for each, law in enumerate(self._laws.used):
            rows = groups.stratum == each
            unit[rows] = law_faults(law, False, (groups.age[rows] - younger_by).clip(0), span)
        fading = np.exp(-(np.arange(span) + 0.5) / self._fade_years)
        loads = np.column_stack([size, size * (self._record[sections] - 1)]).ravel()
        columns = np.column_stack([kind[sections], kind[sections] + len(unit)]).ravel()
        starts = 2 * np.arange(len(sections) + 1)
        matrix = csr_array((loads, columns, starts), shape=(len(sections), 2 * len(unit)))
        return YearlyFaults(matrix, np.vstack([unit, unit * fading]))

    def renewed(self, sections: Ints, span: int, family: int) -> YearlyFaults:
        """The same faults of new cable of the stratum `family`, by year since it was laid."""
        unit = law_faults(self._laws.used[family], False, np.zeros(1), span)
        return YearlyFaults(csr_array(self.history.assets.size[sections, None]), unit)

    def all_causes(self) -> YearlyFaults:
        """For every asset, over the horizon. They add up to `forecast`. The faults of a joint that
        is no row of the register are those of the sections at its ends."""
        assets, expected = self.history.assets, self.forecast.expected
        own = self._future.by_asset(len(assets)) * (assets.row >= 0)
        return YearlyFaults(csr_array(own[:, None] / own.sum()), expected[None])

    def drawn(self, random: np.random.Generator, sections: Ints) -> "SectionFaults":
        """Another model that the register would bear out as well. Only these sections may be asked
        of it, and it costs little more than they do."""
        used = []
        for law in self._laws.used:
            level, beta = random.multivariate_normal(np.zeros(2), law.covariance)
            used.append(replace(law, factor=law.factor * np.exp(level), beta=law.beta + beta))
        record = self._record.copy()
        if self.frailty:
            shape = 1 / self.frailty + self.past_faults[sections]
            record[sections] *= random.gamma(shape) / shape
        return replace(self, _laws=replace(self._laws, used=used), _record=record)

    def cautious(self, record: Floats, fade_years: float) -> "SectionFaults":
        """With these record factors by asset, whose distance from 1 shrinks as
        exp(-t / fade_years), and with rates that stop rising past the ages seen."""
        return replace(self, _record=record, _fade_years=fade_years)
