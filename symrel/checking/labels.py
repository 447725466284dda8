"""The name that a claim gives to its quantity, as the R of ``R(p) = ...``."""

import re
from dataclasses import dataclass

from symrel.checking.marks import LAYOUT, MEMBER_END
from symrel.checking.spelling import BRACES, FONT, SUBSCRIPT, Key, bare
from symrel.display import tex
from symrel.display.document import Math

_HEAD = re.compile(
    rf"(?P<less>1\s?-\s?)?(?:{FONT}\s?\{{(?P<set>[A-Za-z]+)\}}|\\?(?P<word>Pr|(?<!\\)[A-Za-z]{{1,20}}))"
    rf"(?P<subscript>{SUBSCRIPT})?"
)
_OPENING = re.compile(r"\s?(?:\\left)?\\?[(\[{]")
_LONGEST = 200
_AT_P = re.compile(r"\((?:p=)?([0-9]*\.[0-9]+|[01])\)")


@dataclass(frozen=True)
class Label:
    """A name with its subscript and its arguments. It is `less` when written as 1 - R."""

    key: Key
    arguments: str
    less: bool

    @property
    def at_p(self) -> str | None:
        """The probability in such a label as R(0.9)."""
        match = _AT_P.fullmatch(self.arguments)
        return match[1] if match else None

    @property
    def math(self) -> Math:
        """The label, to show."""
        head, less = self.key.math, "1 - " * self.less
        arguments = tex.name(self.arguments) if self.arguments else ""
        return Math(less + head.latex + arguments, less + head.text + self.arguments)


def label_at(text: str, start: int) -> tuple[Label, int, bool] | None:
    """Return what could be a label, where it ends, and whether a relation follows it."""
    head = _HEAD.match(text, start)
    if head is None:
        return None
    end = _end_of_arguments(text, head.end())
    following = MEMBER_END.match(text, end)
    arguments = re.sub(rf"{LAYOUT}|\s", "", text[head.end() : end])
    outside = re.sub(rf"_{BRACES}|->", "", arguments)
    label = Label(
        Key(head["set"] or head["word"], bare((head["subscript"] or "").strip().lstrip("_"))),
        re.sub(r"\\([{}])|[{}]", r"\1", arguments),
        bool(head["less"]),
    )
    # Arithmetic or a value in the brackets would change the meaning, so it cannot be a mere name.
    if following is None or (re.search(r"[-+*/^]|\.[0-9]|=", outside) and not label.at_p):
        return None
    return label, end, bool(following["relation"])


def _end_of_arguments(text: str, start: int) -> int:
    if not _OPENING.match(text, start):
        return start
    depth = 0
    for at, character in enumerate(text[start : start + _LONGEST], start + 1):
        depth += (character in "([{") - (character in ")]}")
        if depth == 0 and character in ")]}":
            return at
    return start
