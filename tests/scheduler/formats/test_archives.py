import gzip
import io
import lzma
import tarfile
import tracemalloc
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scheduler.errors import Refused
from scheduler.formats import archives
from scheduler.formats.archives import unpacked
from scheduler.formats.options import Ambiguous, Options
from scheduler.workflows.files.loading import load
from tests.scheduler.guides import case, damaged

TABLE = b"days,start,length\nMon,06:20,2 min\n"
WORKBOOK = case("s5-hhmm.xlsx")


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return file.getvalue()


def gzipped(content):
    return gzip.compress(content, mtime=0)


def with_password(archive):
    flags = archive.index(b"PK\x01\x02") + 8
    return archive[:flags] + b"\x01" + archive[flags + 1 :]


def outcome(content):
    try:
        return unpacked(content)
    except Refused:
        return None


@pytest.mark.parametrize(
    "content", [b"", TABLE, WORKBOOK, WORKBOOK[:500], zipped({"mimetype": "", "a.xml": ""})]
)
def test_other_files_are_untouched(content):
    assert unpacked(content) == content


def test_a_packed_workbook():
    assert unpacked(gzipped(WORKBOOK)) == unpacked(zipped({"breaks.xlsx": WORKBOOK})) == WORKBOOK


def test_clutter_is_ignored():
    clutter = ["week/", "__MACOSX/week/._a.csv", "week/.DS_Store", "Thumbs.db", "README.txt", "xmltv.dtd"]
    assert unpacked(zipped(dict.fromkeys(clutter, b"x") | {"./week/a.csv": TABLE})) == TABLE


def test_several_files_are_offered(channel):
    content = zipped({"a.csv": b"other", "b.csv": TABLE})
    with pytest.raises(Ambiguous) as question:
        load("breaks", channel, content)
    assert list(question.value.choices) == ["a.csv", "b.csv"]
    assert len(load("breaks", channel, content, Options(**{question.value.option: "b.csv"})).added) == 1


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzipped(TABLE)[:-5], "damaged or cut short"),
        (zipped({"a.csv": TABLE})[:-30], "damaged or cut short"),
        (with_password(zipped({"a.csv": TABLE})), "has a password"),
        (zipped({"a.csv": TABLE}, zipfile.ZIP_BZIP2), "compressed in an unusual way"),
        (zipped({"a.gz": gzipped(TABLE)}), "holds another archive"),
        (gzipped(tarfile.TarInfo("a.csv").tobuf()), "holds another archive"),
        (zipped({"a.xlsx": WORKBOOK, "b.csv": TABLE}), "Unpack the archive first"),
        (zipped({f"{number}.csv": b"" for number in range(1001)}), "limit of 1,000 files"),
        (lzma.compress(TABLE), "Only gzip and zip"),
        (zipped({}), "is empty"),
        (gzipped(b""), "is empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(content, cause):
    with pytest.raises(Refused, match=cause):
        unpacked(content, "a.xlsx")


@pytest.mark.parametrize("pack", [gzipped, lambda content: zipped({"a.csv": content})])
def test_unpacking_stops_at_the_limit(monkeypatch, pack):
    monkeypatch.setattr(archives, "MOST_BYTES", 2**20)
    assert len(unpacked(pack(bytes(2**20)))) == 2**20
    bomb = pack(bytes(20 * 2**20))
    tracemalloc.start()
    try:
        with pytest.raises(Refused, match="unpacks to more than the limit of 1 MB"):
            unpacked(bomb)
        assert tracemalloc.get_traced_memory()[1] < 6 * 2**20
    finally:
        tracemalloc.stop()


@given(st.sampled_from([b"\x1f\x8b\x08", b"PK\x03\x04"]), st.binary())
def test_any_bytes_after_an_archives_mark_are_refused(mark, rest):
    assert outcome(mark + rest) is None


@pytest.mark.parametrize("whole", [gzipped(TABLE), zipped({"a.csv": TABLE})], ids=["gzip", "zip"])
def test_a_damaged_archive_never_gives_other_content(whole):
    for content in damaged(whole, 1000):
        assert outcome(content) in (None, TABLE, content), content
