"""Short ways to read a network from text."""

import io
import warnings

import pytest

import symrel as sr

BRIDGE = [(1, 2), (1, 3), (2, 3), (2, 4), (3, 4)]
LINES = "".join(f"{u} {v}\n" for u, v in BRIDGE)


def read(content, **options):
    """Read text or bytes. Any report fails the test."""
    file = io.BytesIO(content) if isinstance(content, bytes) else io.StringIO(content)
    return sr.read_network(file, **options)


def read_noting(remark, content, **options):
    """Read text or bytes, of which every report must match `remark`, and one must come."""
    with pytest.warns(sr.SymrelWarning, match=remark):
        return read(content, **options)


def quietly(function, *arguments, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sr.SymrelWarning)
        return function(*arguments, **options)


def refusal(content, **options):
    """Return the message with which text or bytes are refused."""
    with pytest.raises(sr.SymrelError) as caught:
        read(content, **options)
    return str(caught.value)


def ends(net):
    return [(link.source, link.target) for link in net.links]


def chances(net):
    return [link.p for link in net.links]


def capacities(net):
    return [link.capacity for link in net.links]


def ways(net):
    return [link.directed for link in net.links]
