import io

import openpyxl
import pytest

from scheduler.errors import Refused
from scheduler.formats.options import Options
from scheduler.workflows.files.loading import LOADERS, load
from tests.scheduler.builders import MONDAY

HEADER = ["time", "title", *(f"extra {number}" for number in range(199))]


def workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize("kind", LOADERS)
def test_a_table_of_201_columns_is_told_the_limit(channel, kind):
    texts = [",".join(HEADER), "A title\n" + ";".join(HEADER)]
    for content in (*map(str.encode, texts), workbook(["A title"], HEADER)):
        with pytest.raises(Refused, match="more than the limit of 200 columns"):
            load(kind, channel, content, Options(date=MONDAY))
