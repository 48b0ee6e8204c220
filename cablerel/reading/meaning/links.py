"""The pair of columns that ties faults to assets, found by which ids really match."""

from collections import Counter, defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cablerel.basics.errors import CablerelError
from cablerel.basics.spelling import fold
from cablerel.reading.cells.identifiers import bare_ids, labels
from cablerel.reading.cells.place import column_flag, listed, quoted
from cablerel.reading.formats.column import Column
from cablerel.reading.layout.side import Side
from cablerel.reading.meaning.fields import best_of, candidates, check_given, given_header
from cablerel.reading.options import NO_COLUMN, ReadOptions
from cablerel.reading.words.headers import Rank, has_word, header_words, is_word, ranks
from cablerel.reading.words.vocabulary import JOINT, component_of

_SAMPLE_ROWS = 2000
_LEAST_SHARE = 0.3
_LEAST_FILLED = 0.1  # of the faults, in a column that only its cells suggest


class _Pair(NamedTuple):
    share: float  # of the faults' ids, how many an asset has
    asset: str
    fault: str
    telling: bool  # not whole numbers under vague headers, which match by chance


def own_id(assets: Side, options: ReadOptions) -> str | None:
    """The assets' id column, where no fault helps to tell it."""
    check_given(assets.layout, "asset_id", options)
    found = candidates(assets.layout, "asset_id", options)
    best = best_of(found)
    if len(best) == 1 and found[best[0]] <= Rank.USUAL:
        return best[0]
    return next((h for h in sorted(found, key=found.__getitem__) if _is_key(assets, h, 1.0)), None)


def named_link(assets: Side, faults: Side, options: ReadOptions) -> tuple[str | None, str | None]:
    """The id columns that the user or the headers leave in no doubt."""
    named = []
    for side, field in ((assets, "asset_id"), (faults, "failed_asset")):
        check_given(side.layout, field, options)
        found = candidates(side.layout, field, options)
        if given_header(field, options) is None:
            found.pop(side.columns.get("failed_feeder", ""), None)
        best = best_of(found)
        named.append(best[0] if len(best) == 1 and found[best[0]] <= Rank.USUAL else None)
    return named[0], named[1]


def find_link(
    assets: Side, faults: Side, options: ReadOptions, notes: list[str]
) -> tuple[str | None, str | None]:
    """The headers of `asset_id` and `failed_asset`."""
    asset, fault = named_link(assets, faults, options)
    if asset and fault:
        return asset, fault
    refused = [given_header(field, options) for field in ("asset_id", "failed_asset")]
    if (refused[0] and not asset) or (refused[1] and not fault):
        return own_id(assets, options), None
    pairs = _pairs(assets, faults, asset, fault)
    pairs = [p for p in pairs if p.share >= _LEAST_SHARE or (fault and p.share > 0)]
    if not pairs:
        if (
            fault
            and not (_placed_otherwise(assets, faults) or "failed_installed" in faults.columns)
            and sample_ids(faults, fault)
        ):
            raise _no_match(assets, faults, None, fault)
        return own_id(assets, options), None
    best, *rivals = [pair for pair in pairs if pair.telling] or pairs
    if not best.telling and _has_positions(assets, faults):
        notes.append(
            f"Faults are placed by their positions. If {quoted(best.fault)} names their assets, "
            f"add {column_flag('asset_id', best.asset)} {column_flag('failed_asset', best.fault)}."
        )
        return own_id(assets, options), None
    if not best.telling or any(rival.share > best.share / 2 for rival in rivals):
        raise CablerelError(
            f"It is not clear which columns tie {faults.layout.sheet.name} to "
            f"{assets.layout.sheet.name}. {_offers([best, *rivals])}"
        )
    notes.append(
        f"Faults are tied to assets by {quoted(best.fault)} = {quoted(best.asset)}, the columns "
        f"whose ids match best ({best.share:.0%})."
    )
    return best.asset, best.fault


def check_link(assets: Side, faults: Side, options: ReadOptions, share: float) -> None:
    """Stop where the ids taken hardly match. `share` of the faults' ids name an asset."""
    asset, fault = assets.columns["asset_id"], faults.columns["failed_asset"]
    if share >= 0.5 or len(set(sample_ids(faults, fault))) < 5:
        return
    fixed = [given_header(field, options) for field in ("asset_id", "failed_asset")]
    pairs = _pairs(assets, faults, asset if fixed[0] else None, fault if fixed[1] else None)
    better = [pair for pair in pairs if pair.telling and pair.share > max(2 * share, 0.5)]
    if better:
        raise CablerelError(
            f"Only {share:.0%} of the ids in {faults.layout.sheet.name}, column {quoted(fault)}, "
            f"are in column {quoted(asset)} of the assets. "
            + _offers([*better, _Pair(share, asset, fault, True)])
        )
    if not share and not _placed_otherwise(assets, faults):
        raise _no_match(assets, faults, asset, fault)


def with_joint_ids(assets: Side, faults: Side, options: ReadOptions) -> Side:
    """Where joints are assets too, and faults have a column for each kind of id, make them one."""
    best = best_of(candidates(faults.layout, "failed_asset", options))
    joints = [header for header in best if component_of(header_words(header)) == JOINT]
    if len(best) != 2 or len(joints) != 1 or "component" not in assets.columns:
        return faults
    [cables] = set(best) - set(joints)
    layout = faults.layout
    joint, cable = (layout.sheet.columns[layout.positions[h]] for h in (joints[0], cables))
    named = (labels(joint.cells) != "")[joint.codes]
    codes = np.where(named, joint.codes + len(cable.cells), cable.codes)
    layout = layout.with_column(cables, Column(codes, np.append(cable.cells, joint.cells)))
    columns = dict(faults.columns)
    if "failed_component" not in columns:
        parts = Column(named.astype(np.int32), np.array(["", "joint"], dtype=object))
        layout = layout.with_column(columns.setdefault("failed_component", "(component)"), parts)
    positions = {header: at for header, at in layout.positions.items() if header != joints[0]}
    return faults._replace(layout=replace(layout, positions=positions), columns=columns)


def _has_positions(assets: Side, faults: Side) -> bool:
    located = "x" in faults.columns or faults.layout.sheet.shapes is not None
    return located and assets.layout.sheet.shapes is not None


def _placed_otherwise(assets: Side, faults: Side) -> bool:
    on_feeders = "feeder" in assets.columns and "failed_feeder" in faults.columns
    return on_feeders or _has_positions(assets, faults)


def _pairs(assets: Side, faults: Side, asset: str | None, fault: str | None) -> list[_Pair]:
    def spare(side: Side, field: str) -> list[str]:
        free = (field, "feeder", "failed_feeder", "incident_id")  # each asset may be one circuit
        taken = {header for name, header in side.columns.items() if name not in free}
        return [header for header in side.layout.positions if header not in taken]

    def may_be_key(header: str) -> bool:  # ids that a header names may have a row for each phase
        named = "asset_id" in ranks(header) and "feeder" not in ranks(header)
        return _is_key(assets, header, 0.1 if named else 0.9)

    keys = [asset] if asset else list(filter(may_be_key, spare(assets, "asset_id")))
    samples = {
        h: sample_ids(faults, h) for h in ([fault] if fault else spare(faults, "failed_asset"))
    }
    least = _LEAST_FILLED * min(len(faults.indices), _SAMPLE_ROWS / 2)
    measures = [key for key in keys if "length_km" in ranks(key) or has_word(key, "length")]
    order, holders = faults.layout.positions, defaultdict(list)
    for header, sample in samples.items():
        for name in sample:
            holders[name].append(header)
    pairs = []
    for key in keys:
        ids = id_set(assets, key)
        hits = Counter(header for name in ids & holders.keys() for header in holders[name])
        for header in sorted(hits, key=order.__getitem__):
            if hits[header] < _LEAST_SHARE * len(sample := samples[header]) and not fault:
                continue
            if header == faults.columns.get("failed_feeder") and not fault:
                digits = all(name.isdigit() for name in sample)
                if key != assets.columns.get("feeder") and (digits or "feeder" in assets.columns):
                    continue
            matched = [name for name in sample if name in ids]
            rank = ranks(header).get("failed_asset")
            same_name = fold(header) == fold(key) and rank is None
            named = bool(fault) or same_name or (rank is not None and rank <= Rank.USUAL)
            named |= fold(header) == fold(key) and is_word(header, "item")  # "Equipment" in SAP
            telling = named or not all(name.isdigit() for name in matched)
            if not named and (len(sample) < least or key in measures):
                continue
            # A column of small counts matches row numbers, and is no id.
            if matched and (telling or rank is not None or len(set(matched)) > len(matched) / 4):
                pairs.append(_Pair(len(matched) / len(sample), key, header, telling))
    return sorted(pairs, key=lambda pair: -pair.share)


def id_set(side: Side, header: str) -> set[str]:
    return set(bare_ids(labels(side.cells(header).cells))) - {""}


def sample_ids(side: Side, header: str) -> list[str]:
    column = side.layout.column(header, side.indices[:: len(side.indices) // _SAMPLE_ROWS + 1])
    return [name for name in bare_ids(labels(column.cells))[column.codes] if name not in ("", "0")]


def _is_key(side: Side, header: str, least_distinct: float) -> bool:
    column = side.layout.column(header, side.indices)
    if len(column.cells) < least_distinct * len(column) / 2:
        return False
    names = [name for name in labels(column.cells)[column.codes].tolist() if name]
    return len(names) >= len(column) / 2 and len(set(names)) >= least_distinct * len(names)


def _offers(pairs: list[_Pair]) -> str:
    offers = [
        f"{column_flag('asset_id', pair.asset)} {column_flag('failed_asset', pair.fault)} "
        f"({pair.share:.0%} match)"
        for pair in pairs[:4]
    ]
    none = column_flag("failed_asset", NO_COLUMN)
    return f"Add {', or '.join(offers)}, or {none} if the faults name no asset."


def _no_match(assets: Side, faults: Side, asset: str | None, fault: str) -> CablerelError:
    where = f"column {quoted(asset)}" if asset else "any column"
    examples = dict.fromkeys(labels(faults.layout.column(fault, faults.indices).cells))
    return CablerelError(
        f"{faults.layout.sheet.name}, column {quoted(fault)}: none of its ids "
        f"({listed(filter(None, examples), 3)}) is in {where} of {assets.layout.sheet.name}. "
        f"Name the columns that match with {column_flag('asset_id', 'HEADER')} and "
        f"{column_flag('failed_asset', 'HEADER')}, or add {column_flag('failed_asset', NO_COLUMN)}."
    )
