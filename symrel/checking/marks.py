"""How each operator, bracket and relation may be written, in text, Unicode or LaTeX."""

import re

from symrel.checking.spelling import BAR, FONT, RAISED

_END = r"(?![A-Za-z])"
_BLOCKS = r"(?:align|aligned|flalign|eqnarray|equation|split|gather|gathered|multline)\*?"
LAYOUT = (
    rf"\$|\\[,;:! ()\[\]]|\{{\}}|\\(?:left|right)\.|\\(?:begin|end)\{{{_BLOCKS}\}}"
    rf"|\\(?:left|right|[bB]igg?[lr]?|q?quad|(?:display|text)style|nonumber|notag){_END}"
    r"|\\(?:label|tag\*?|hspace\*?)\{[^{}]{0,200}\}"
)
BREAK = r"\\\\(?:\[[0-9.]+[a-z]{2}\])?"
RELATIONS = {
    "=": rf"==?|\\equiv{_END}|\u2261",
    "~": rf"\\(?:approx|simeq|doteq){_END}|[\u2248\u2243\u2250\u2252]",
    "<=": rf"<=|\\leq?(?:slant)?{_END}|[\u2264\u2a7d\u2266]",
    ">=": rf">=|\\geq?(?:slant)?{_END}|[\u2265\u2a7e\u2267]",
    "<": rf"<|\\lt{_END}",
    ">": rf">|\\gt{_END}",
}
RELATION = "|".join(RELATIONS.values())
DOTS = rf"\.\.\.|[\u2026\u22ef]|\\[cl]?dots[bc]?{_END}"
_MARKS = {
    "TIMES": rf"\*(?!\*)|\\(?:cdot|times|ast|wedge|land|cap){_END}|[\u2227\u2229]",
    "SIGN": r"[+-]",
    "NUMBERING": r"(?:\s|\\q?quad)\([1-9][0-9]{0,2}[a-z]?\)"
    r"(?=[ \t$]{0,9}(?:[\r\n]|\\\\|\\\]|\\end|\Z))",
    "BREAK": rf"{BREAK}|\r?\n|\r",
    "SPACE": rf"\s|{LAYOUT}",
    "NUMBER": r"\.?[0-9]",
    "OPEN": r"[(\[]|\\\{",
    "CLOSE": r"[)\]}]|\\\}",
    "PRIME": rf"'|\^\\prime{_END}|\^\{{\\prime\}}",
    "POWER": r"\^|\*\*",
    "RAISED": rf"\u207b?[{RAISED}]+",
    "OVER": rf"/|\\div{_END}",
    "FRAC": rf"\\[dtc]?frac{_END}(?:\s*[0-9]){{0,2}}",
    "RELATION": RELATION,
    "DOTS": DOTS,
    "STOP": r"[,;.]",
    "OR": rf"\|\|?|\\(?:vee|lor|cup){_END}|[\u2228\u222a]",
    "AMPERSAND": r"&&?",
    "TILDE": r"~",
    "NOT": rf"[!\u00ac]|\\(?:neg|lnot){_END}",
}
MARK = re.compile("|".join(f"(?P<{name}>{pattern})" for name, pattern in _MARKS.items()))
# These could also begin a symbol, so they are tried after the symbols.
LATE_MARK = re.compile(
    rf"(?P<NOT>{BAR})|(?P<SPACE>{FONT})|(?P<OPEN>\{{)|(?P<CALL>\\(?:exp|ln|log|sqrt)(?![A-Za-z\[]))"
)
FUNCTION = re.compile(
    r"(?:(?P<ORDER>O|o|\\mathcal\{O\})|(?P<CALL>exp|log|ln|sqrt))(?=\s?(?:\\left)?\()"
    r"|(?P<EULER>e|\\mathrm\{e\})(?=\^)"
)
_GAP = rf"(?:[^\S\r\n]|&|{LAYOUT}){{0,200}}+"
REPEATED_SIGN = re.compile(rf"([+-]){_GAP}(?:(?:{BREAK}|[\r\n]){_GAP}){{1,9}}+\1")
MEMBER_END = re.compile(
    rf"(?:\s|[&~]|{LAYOUT}|{BREAK}){{0,500}}+(?:(?P<relation>{RELATION})|[,;.]|\Z)"
)
RELATION_IN_ROW = re.compile(rf"(?:(?!\\\\).){{0,500}}?(?:{RELATION})", re.DOTALL)
PARTNERS = {"(": ")", "[": "]", "{": "}", r"\{": r"\}"}


def relation_of(mark: str) -> str:
    """Return the plain form of a relation, with ~ for "is about"."""
    return next(plain for plain, pattern in RELATIONS.items() if re.fullmatch(pattern, mark))
