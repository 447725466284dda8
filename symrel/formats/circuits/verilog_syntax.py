"""The grammar of structural Verilog."""

import re
from functools import cache
from typing import Any

from lark import Lark, UnexpectedInput

from symrel.base.errors import SymrelError, quoted
from symrel.base.limits import require
from symrel.base.watch import Watch
from symrel.formats.circuits.module import Place

_GRAMMAR = r"""
start: module*
module: "module" NAME header ";" _item* "endmodule"
header: ("(" (_port ("," _port)*)? ")")?
_port: NAME | declared_port
declared_port: direction [span] NAME
!direction: ("input" | "output") ("wire" | "reg" | "logic")?
!net: "wire" | "reg" | "logic" | "supply0" | "supply1"
span: "[" NUMBER ":" NUMBER "]"

_item: declaration | assignment | primitives | instances | register | ";"
declaration: (direction | net) [span] declared ("," declared)* ";"
declared: NAME ["=" choice]
assignment: "assign" _DELAY? pair ("," pair)* ";"
pair: _wires "=" choice
primitives: primitive _DELAY? terminals ("," terminals)* ";"
!primitive: "and" | "or" | "nand" | "nor" | "xor" | "xnor" | "not" | "buf"
terminals: [NAME] "(" choice ("," choice)* ")"
instances: NAME instance ("," instance)* ";"
instance: NAME "(" (pin ("," pin)* | [choice] ("," [choice])*) ")"
pin: "." NAME "(" [choice] ")"
register: "always" "@" "(" ("posedge" | "negedge") NAME ")" (stored | "begin" stored+ "end")
stored: _wires "<=" _DELAY? choice ";"

?choice: any_of | any_of "?" choice ":" choice
?any_of: all_of ("||" all_of)*
?all_of: either ("&&" either)*
?either: odd ("|" odd)*
?odd: both | odd "^" both -> differ | odd ("~^" | "^~") both -> agree
?both: factor ("&" factor)*
?factor: _wires | "(" choice ")" | NUMBER -> constant | SIZED -> constant | sign factor -> unary
!sign: "~" | "!" | "&" | "|" | "^" | "~&" | "~|" | "~^" | "^~"
_wires: reference | joined
reference: NAME ["[" NUMBER [":" NUMBER] "]"]
joined: "{" choice ("," choice)* "}"

NAME: /[A-Za-z_][A-Za-z0-9_$]*/ | /\\\S+/
SIZED.2: /[0-9]{1,9}[ \t]*'[bBdDhHoO][ \t]*[0-9a-fA-FxXzZ_]+/
NUMBER: /[0-9]{1,9}(?![0-9])/
_DELAY: /#\s*+([0-9.]++|\([0-9.,:\s]*+\))/
%ignore /\s+/
"""
_UNREAD = re.compile(
    r"(\\\S+)|//[^\n]*|/\*.*?(?:\*/|\Z)|\(\*(?!\s*\)).*?(?:\*\)|\Z)"
    r"|`(?:timescale|default_nettype)[^\n/]*(?:/[ \t]*[0-9][^\n/]*)?"
    r"|`(?:resetall|(?:end)?celldefine)\b",
    re.DOTALL,
)
_BRACKETS = {"(": 1, "{": 1, ")": -1, "}": -1}
_BEHAVIOURAL = frozenset(
    "always always_ff always_comb always_latch initial if case generate function task parameter "
    "localparam integer genvar specify inout tri wand wor bufif0 bufif1 notif0 notif1".split()
)


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer="basic")


def parse_verilog(text: str, file: str) -> Any:
    """Return Lark's tree of a file."""
    text = _UNREAD.sub(lambda found: found[1] or " " + "\n" * found[0].count("\n"), text)
    parser, depth = _parser().parse_interactive(text), 0
    try:
        with Watch(f"reading {file}") as watch:
            for token in parser.iter_parse():
                if token.type == "NAME" and token.value in _BEHAVIOURAL:
                    raise _unexpected(text, Place(file, token.line or 1), token)
                if token.value in _BRACKETS:
                    depth += _BRACKETS[token.value]
                    require("nesting", depth, f"{file}, line {token.line}: the brackets")
                watch.tick()
        return parser.feed_eof()
    except UnexpectedInput as error:
        found = getattr(error, "token", None)
        if found is not None and found.type == "$END":
            raise SymrelError(f"{file} ends before endmodule") from None
        raise _unexpected(text, Place(file, error.line), found or error.char) from None  # type: ignore[attr-defined]


def _unexpected(text: str, place: Place, word: str) -> SymrelError:
    before = "\n".join(text.split("\n", place.line)[max(place.line - 3, 0) : place.line])
    advice = (
        ". The one form of flip-flop that is read is always @(posedge clock) q <= d; and "
        "cut_flip_flops=True (--cut-flip-flops) cuts it into an input and an output"
        if re.search(r"\balways", before)
        else ""
    )
    return place.error(
        f"{quoted(str(word))} cannot be read here. Only structural Verilog is read: wires, gate "
        f"primitives, module instances, and assign with logical operators{advice}"
    )
