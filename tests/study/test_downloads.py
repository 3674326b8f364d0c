"""Downloads, from a server of our own on this machine."""

import hashlib
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from survnet.study import downloads
from survnet.study.downloads import DOWNLOADS, Library
from tests.study.miniature import plan, record_files, run

TRIANGLE = b"DIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 0\n3 0 4\n"
FAULTS = {"cut": "cut off", "wrong": "wrong checksum", "gone": "answered 404"}
FILES = {name: f"tsplib/{name}.tsp" for name in ("good", *FAULTS)}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        name = Path(self.path).stem
        self.server.asked.append(name)
        self.send_response(404 if name == "gone" else 200)
        self.send_header("Content-Length", len(TRIANGLE))
        self.end_headers()
        self.wfile.write({"cut": TRIANGLE[:20], "wrong": TRIANGLE[::-1]}.get(name, TRIANGLE))

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    sources = {
        f: {"file": f, "sha256": hashlib.sha256(TRIANGLE).hexdigest()} for f in FILES.values()
    }
    monkeypatch.setattr(downloads, "public_files", lambda: sources)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        running.asked, running.template = [], f"http://127.0.0.1:{running.server_port}/{{file}}"
        threading.Thread(target=running.serve_forever, args=[0.01]).start()
        yield running
        running.shutdown()


def test_a_failed_download_costs_only_its_rows_and_leaves_no_file(server):
    target = plan({"tsplib": list(FILES), "point_counts": []}, download_from=server.template)
    missing = target.studies[0].missing
    for name, cause in FAULTS.items():
        assert cause in missing[FILES[name]]
        assert server.template.format(file=FILES[name]) in missing[FILES[name]]
    assert [path.name for path in DOWNLOADS.glob("*/*")] == ["good.tsp"]
    assert run(target).select("instance", "status").rows() == [("good", "optimal")]


def test_a_file_is_fetched_once_unless_it_is_damaged_and_never_if_data_dir_has_it(server):
    grid = {"tsplib": ["good"]}
    records = record_files(plan(grid, download_from=server.template))
    plan(grid, download_from=server.template)
    assert server.asked == ["good"]
    (DOWNLOADS / FILES["good"]).write_text("damaged")
    plan(grid, download_from=server.template)
    DOWNLOADS.rename("mine")
    assert record_files(plan(grid, download_from=server.template, data_dir="mine")) == records
    assert server.asked == ["good", "good"]


def test_no_network_and_a_dry_run(server):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        offline = Library(None, f"http://127.0.0.1:{closed.getsockname()[1]}/{{file}}")
        offline.collect(FILES.values())
    assert ["no connection" in cause for cause in offline.missing.values()] == [True] * 4
    dry = Library(None, server.template, dry=True)
    dry.collect(FILES.values())
    assert (len(dry.found), server.asked) == (4, [])
