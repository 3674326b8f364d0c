"""Reading and writing verdicts.json."""

import json

import numpy as np
import pytest

from survnet.errors import InputError
from survnet.lab.report.claims.verdicts import Claim, ClaimTest, Scope
from survnet.lab.report.claims.verdicts_file import read_verdicts, write_verdicts


def test_a_verdict_of_version_1_stays_what_its_release_judged(tmp_path):
    scope = {"instances": "all", "deciding_run": "snakemake", "least": 5}
    failed = {"ground": scope, "rule": "", "passed": False, "evidence": ""}
    claims = [
        {"key": "a", "text": "", "source": "", "verdict": verdict, "trials": tests}
        for verdict, tests in [
            ("does not hold", [failed]),
            ("undecided", [failed, failed | {"passed": None}]),
        ]
    ]
    (tmp_path / "v.json").write_text(json.dumps({"format_version": 1, "studies": {"star": claims}}))
    read = read_verdicts(tmp_path / "v.json")["star"]
    assert [each.verdict for each in read] == ["does not hold", "undecided"]


def test_an_outcome_from_numpy_is_stored(tmp_path):
    failed = ClaimTest(Scope("all", "snakemake", rebuilt=False), "", np.False_, "")
    write_verdicts(tmp_path / "v.json", "full", {"star": [Claim("a", "", "", [failed])]})
    assert read_verdicts(tmp_path / "v.json")["star"][0].verdict == "does not hold"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"format_version": 3}', "format_version is 3"),
        ('{"format_version": 1, "studies": {"star": [{}]}}', "studies.star.0.key: Field required"),
        ("<html>", "not a file of verdicts"),
    ],
)
def test_a_bad_reference_is_refused_by_name(content, cause, tmp_path):
    (tmp_path / "v.json").write_text(content)
    with pytest.raises(InputError, match=f"v.json: {cause}"):
        read_verdicts(tmp_path / "v.json")
