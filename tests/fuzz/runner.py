"""Mutates good inputs, and keeps those that reach a new message or a new fault."""

import re
import signal
import traceback
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from random import Random
from time import process_time

import symrel as sr

_PATIENCE = 5  # seconds of CPU for one input
_LONGEST = 200_000
_AWKWARD = [
    *"\"'\\()[]{}<>,;:#%=-+/*&|.\t\n\r\0 ",
    *["0", "1", "-1", "007", "1e999999", "1e-400", "9" * 5000, "99999999999", "1/0", "nan", "inf"],
    *["0,5", "50%", "\u00b2", "\u0663", "\u5317", "\ufeff", "\u2028", "\U0001f600", "null", '""'],
]


@dataclass(frozen=True)
class Target:
    """`run` takes one input, of the same type as the `seeds`: all str, or all bytes.

    It may assert what must hold of a result. `words` are spliced in beside the usual awkward ones.
    """

    name: str
    run: Callable
    seeds: Sequence
    words: Sequence[str] = ()


class Hang(BaseException):
    pass


def fuzz(target, seconds, seed, keep):
    """Run a target for some CPU time. Save an input for each fault, and return their number."""
    random, pool, seen, faults, runs = Random(seed), list(target.seeds), set(), 0, 0
    words = [*_AWKWARD, *target.words, *target.words]
    if isinstance(pool[0], bytes):
        words = [word.encode() for word in words] + [b"\xff", b"\xe9", b"\xb1\xb1"]
    end = process_time() + seconds
    while process_time() < end:
        given = random.choice(target.seeds if random.random() < 0.6 else pool)
        for _ in range(random.choice([1, 1, 1, 2, 3, 6])):
            given = _mutated(given, random.choice(pool), random.choice(words), random)[:_LONGEST]
        outcome, fault = _outcome(target, given)
        runs += 1
        if outcome in seen:
            continue
        seen.add(outcome)
        if fault:
            faults += 1
            keep.mkdir(parents=True, exist_ok=True)
            path = keep / f"{target.name}-{seed}-{faults}"
            path.write_bytes(given if isinstance(given, bytes) else given.encode())
            print(f"{path}: {given[:300]!r}\n{fault}", flush=True)
        elif len(given) < 5000:
            pool.append(given)
    print(f"{target.name}: {runs:,} inputs, {len(seen)} outcomes, {faults} faults", flush=True)
    return faults


def _mutated(given, other, word, random):
    pattern = r"\w+|\W" if random.random() < 0.6 else random.choice([r".*\n?", r"[\s\S]"])
    pieces = re.findall(pattern.encode() if isinstance(given, bytes) else pattern, given) or [word]
    start = random.randrange(len(pieces))
    stop = start + random.choice([1, 1, 1, 2, 5])
    piece, at = given[:0].join(pieces[start:stop]), random.randint(0, len(other))
    changes = [
        [],
        [word],
        [word, piece],
        [piece, piece],
        [random.choice(pieces)],
        [other[at : at + random.randint(1, 60)], piece],
    ]
    if random.random() < 0.03:
        changes = [[random.choice([piece[:50], word[:50]]) * random.choice([300, 30_000])]]
    rest = [] if random.random() < 0.03 else pieces[stop:]
    return given[:0].join([*pieces[:start], *random.choice(changes), *rest])


def _outcome(target, given):
    """Return where the run ended, and the traceback if that is a fault."""
    signal.signal(signal.SIGVTALRM, _hang)
    signal.setitimer(signal.ITIMER_VIRTUAL, _PATIENCE)
    try:
        with warnings.catch_warnings(record=True) as notes, sr.limits(memory=200e6):
            warnings.simplefilter("always", sr.SymrelWarning)
            target.run(given)
        return frozenset(re.sub(r'".*?"|\d', "", str(x.message))[:50] for x in notes), None
    except (Exception, Hang) as error:
        frames = traceback.extract_tb(error.__traceback__)
        ours = [(x.filename, x.lineno) for x in frames if "site-packages" not in x.filename]
        if isinstance(error, sr.SymrelError):
            return tuple(ours[-3:]), None
        return (type(error), *ours[-2:]), traceback.format_exc(-4)[-1500:]
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


def _hang(*_):
    raise Hang(f"no answer in {_PATIENCE} s")
