"""Finding a node, a link or a gate from what the user calls it."""

from collections.abc import Hashable, Iterable, Mapping
from difflib import get_close_matches
from functools import cached_property

from symrel.base.errors import SymrelError, listed, quoted


class Directory:
    """Names of one kind, found by the name itself, by its text, or by a label."""

    def __init__(
        self, noun: str, names: Iterable[Hashable], labels: Mapping[Hashable, str] | None = None
    ) -> None:
        self._noun = noun
        self._names = {name: name for name in names}
        self._labels = labels or {}

    @cached_property
    def _by_text(self) -> dict[str, dict[Hashable, None]]:
        table: dict[str, dict[Hashable, None]] = {}
        for name in self._names:
            table.setdefault(str(name), {})[name] = None
            if name in self._labels:
                table.setdefault(self._labels[name], {})[name] = None
        return table

    def find(self, key: object) -> Hashable:
        """Return the name that `key` stands for. A name always stands for itself."""
        try:
            return self._names[key]
        except (KeyError, TypeError):
            return self.find_text(str(key))

    def find_text(self, text: str) -> Hashable:
        """Return the one name with this text or label. ``id:7`` means the name, not a label."""
        found = list(self._by_text.get(text, ()))
        if not found and text.startswith("id:"):
            found = [name for name in self._by_text.get(text[3:], ()) if str(name) == text[3:]]
        if len(found) == 1:
            return found[0]
        if found:
            raise SymrelError(
                f"{quoted(text)} could be any of the {self._noun}s {listed(found, 20)}; "
                f"give the name itself, or write id:{found[0]}"
            )
        near = get_close_matches(text, self._by_text, 3) if len(self._names) < 5000 else []
        hint = f"did you mean {listed(near)}?" if near else f"there are {listed(self._names)}"
        raise SymrelError(
            f"there is no {self._noun} {quoted(text)}" + (f"; {hint}" if self._names else "")
        )


def name_order(name: Hashable) -> tuple[int, float, str]:
    """Return a sort key that works across types: numbers by value, then the rest by text."""
    return (0, name, "") if isinstance(name, int | float) else (1, 0, f"{name}\0{type(name)}")
