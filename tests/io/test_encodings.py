"""Encodings, line ends and compression of input files."""

import gzip

import pytest

from survnet import InputError, read_graph
from survnet.io.text import decode

JSON = '{"nodes": [{"id": "São Paulo"}],\n"edges": []}\n'
TSPLIB = "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_encodings_and_line_ends_give_the_same_text(encoding, line_end):
    assert decode(JSON.replace("\n", line_end).encode(encoding)) == JSON


@pytest.mark.parametrize(("text", "nodes"), [(JSON, ["São Paulo"]), (TSPLIB, [1, 2])])
def test_an_unknown_extension_goes_by_content(tmp_path, text, nodes):
    (tmp_path / "network.txt").write_text(text, "utf-16")
    assert list(read_graph(tmp_path / "network.txt")) == nodes


@pytest.mark.parametrize("name", ["a.json", "a.TSP", "a"])
@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b"PNG\r\n\x1a\n\0\0\0", "binary"),
        (b"\x1f\x8b\x08\0", "gzip archive"),
        (JSON.encode("utf-16")[:-1], "line 2: .* not valid UTF-16"),
    ],
)
def test_what_is_no_text_is_refused_by_name(tmp_path, name, data, cause):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(InputError, match=f"{name}: .*{cause}"):
        read_graph(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "text", "nodes"), [("a.json.gz", JSON, ["São Paulo"]), ("a.gz", TSPLIB, [1, 2])]
)
def test_gzip_may_pack_any_format(tmp_path, name, text, nodes):
    (tmp_path / name).write_bytes(gzip.compress(text.encode()))
    assert list(read_graph(tmp_path / name)) == nodes


def test_a_code_page_is_not_guessed(tmp_path):
    (tmp_path / "a.json").write_text(JSON, "cp1252")
    with pytest.raises(InputError, match="line 1: byte 0xE3 is not valid UTF-8"):
        read_graph(tmp_path / "a.json")


def test_missing_files_folders_and_other_formats_are_refused(tmp_path):
    (tmp_path / "notes").write_text("buy fibre")
    for name, cause in [("gone", "No such file"), ("", "directory"), ("notes", "unknown format")]:
        with pytest.raises(InputError, match=cause):
            read_graph(tmp_path / name)
