"""The stored form of a record, and its description in the docs."""

import re
from pathlib import Path

import pytest

from survnet.errors import InputError
from survnet.lab.runner.records import RunRecord
from survnet.lab.runner.records.schema import SCHEMA
from tests.support.miniature import ROOT


def test_a_record_of_another_format_is_refused():
    path = Path("record.json")
    path.write_text('{"format_version": 2}')
    with pytest.raises(InputError, match="format 1"):
        RunRecord.read(path)


def test_docs_name_every_column():
    named = set(re.findall(r"`(\w+)`", (ROOT / "docs/reproducing/records.md").read_text()))
    assert set(SCHEMA) <= named
