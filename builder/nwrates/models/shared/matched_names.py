"""For `extract`: the same matching of names that sheets/tables/matching.py lays out."""

from collections.abc import Sequence

from nwrates.models.shared.saved_inputs import CsvValue


def present_names(
    sought: Sequence[CsvValue], names: Sequence[CsvValue], keys: Sequence[CsvValue]
) -> list[CsvValue]:
    """What each is called now in the list of `names`. One that has no row there stays as it is."""
    rows = [(name, _folded(name), _folded(key)) for name, key in zip(names, keys, strict=True)]
    known_keys = {key for _, _, key in rows}
    keys_are_stale = any(name and own != key and own in known_keys for name, own, key in rows)
    by_key = {} if keys_are_stale else {key: name for name, _, key in reversed(rows) if name}
    by_name = {own: name for name, own, _ in rows if name}
    return [by_name.get(_folded(it)) or by_key.get(_folded(it)) or it for it in sought]


def _folded(name: CsvValue) -> str:
    return "" if name is None else str(name).casefold()
