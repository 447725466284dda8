import gzip
import io
import os

import pytest

import symrel as sr
from symrel.formats.text import read_text, write_atomically

TEXT = "source,target\nZürich,北京\n"


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_with_any_line_ends(encoding, end):
    assert read_text(io.BytesIO(TEXT.replace("\n", end).encode(encoding))) == TEXT


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Zürich,Genève\n", "cp1252"),
        ("Conceição,São Paulo\n", "cp1252"),
        ("Größe,Åre\n", "cp1252"),
        ("北京,上海\n", "gbk"),
        ("甲,乙\nA站,B站\n", "gbk"),
    ],
)
def test_a_code_page_is_guessed_and_reported(text, encoding):
    with pytest.warns(sr.SymrelWarning, match=f"(?i)read as {encoding}.*encoding="):
        assert read_text(io.BytesIO(text.encode(encoding))) == text


def test_an_encoding_may_be_given_or_declared():
    assert read_text(io.BytesIO("Москва".encode("cp1251")), "cp1251") == "Москва"
    xml = '<?xml version="1.0" encoding="ISO-8859-2"?><a>Łódź</a>'
    assert read_text(io.BytesIO(xml.encode("iso-8859-2"))) == xml


@pytest.mark.parametrize(
    ("content", "encoding", "message"),
    [
        (b"a\n\xe9", "utf-8", "line 2: this is not utf-8 text"),
        (b"a", "klingon", 'no text encoding "klingon"'),
        (b"a", "hex", "no text encoding"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", None, "not text"),
        (gzip.compress(b"abc" * 99, mtime=0)[:-9], None, "broken gzip"),
    ],
)
def test_what_is_not_text_is_refused(content, encoding, message):
    with pytest.raises(sr.SymrelError, match=message):
        read_text(io.BytesIO(content), encoding)


def test_what_cannot_be_opened_is_named(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path, "a\0b", ""):
        with pytest.raises(sr.SymrelError, match="cannot read"):
            read_text(path)
    with pytest.raises(sr.SymrelError, match="not by a int"):
        read_text(0)


def test_a_large_file_is_refused_unread(tmp_path):
    path = tmp_path / "large.csv"
    with path.open("wb") as file:
        file.truncate(200_000_001)
    with pytest.raises(sr.TooLarge, match="file_bytes = 200,000,000"):
        read_text(path)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_limit_holds_for_streams_and_packed_files(pack):
    with sr.limits(file_bytes=1000):
        assert read_text(io.BytesIO(pack(b"a" * 1000))) == "a" * 1000
        with pytest.raises(sr.TooLarge):
            read_text(io.BytesIO(pack(b"a" * 1001)))


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "links.csv"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(sr.SymrelError, match=r"links\.csv: no space left"):
        write_atomically(path, "new")
    assert [(x.name, x.read_text()) for x in tmp_path.iterdir()] == [("links.csv", "old")]


@pytest.mark.skipif(os.name != "posix", reason="needs modes and symbolic links")
def test_writing_keeps_a_link_and_the_mode(tmp_path):
    path, link = tmp_path / "real", tmp_path / "link"
    path.write_text("old")
    path.chmod(0o600)
    link.symlink_to(path)
    write_atomically(link, "new")
    assert (link.is_symlink(), path.read_text(), path.stat().st_mode & 0o777) == (
        True,
        "new",
        0o600,
    )
