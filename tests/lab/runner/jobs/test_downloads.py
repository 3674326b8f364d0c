"""Downloads, from a server of our own on this machine."""

import hashlib
import socket
import threading
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace

import pytest
import urllib3
from click.testing import CliRunner

from survnet.lab.runner import public_files
from survnet.lab.runner.jobs import commands, fetching
from survnet.lab.runner.jobs.download import download
from survnet.lab.runner.paths import DOWNLOADS
from survnet.lab.runner.plan.planner import plan_again
from survnet.lab.studies import load_studies
from tests.support.miniature import digests, plan, run

TRIANGLE = b"DIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 0\n3 0 4\n"
FAULTS = {"cut": "cut off", "wrong": "wrong checksum", "gone": "answered 404"}
MANY = [f"many/{k:02}.tsp" for k in range(20)]
NOW = 1_800_000_000
FILES = {name: f"tsplib/{name}.tsp" for name in ("good", *FAULTS)}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        name = Path(self.path).stem
        self.server.asked.append(name)
        if self.server.script and (step := self.server.script.pop(0)):
            step(self)
            return
        self.send_response(404 if name == "gone" else 200)
        self.send_header("Content-Length", len(TRIANGLE))
        self.end_headers()
        self.wfile.write({"cut": TRIANGLE[:20], "wrong": TRIANGLE[::-1]}.get(name, TRIANGLE))

    def log_message(self, *_):
        pass


def answer(code, headers=(), body=b"", length=None):
    def send(handler):
        handler.server.ranges.append(handler.headers["Range"])
        handler.send_response(code)
        for name, value in {"Content-Length": length or len(body), **dict(headers)}.items():
            handler.send_header(name, value)
        handler.end_headers()
        handler.wfile.write(body)

    return send


def stall(handler):
    handler.rfile.read(1)  # returns when the client hangs up


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """The seconds of each pause, none of which is really taken."""
    taken = []
    for module in (fetching, urllib3.util.retry):
        monkeypatch.setattr(module, "time", SimpleNamespace(sleep=taken.append, time=lambda: NOW))
    return taken


@pytest.fixture
def server(monkeypatch):
    digest = hashlib.sha256(TRIANGLE).hexdigest()
    sources = {file: {"file": file, "sha256": digest} for file in [*FILES.values(), *MANY]}
    for file, source in sources.items():
        monkeypatch.setitem(public_files.public_files(), file, source)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        running.asked, running.template = [], f"http://127.0.0.1:{running.server_port}/{{file}}"
        running.script, running.ranges = [], []  # the first answers; None is the usual one
        threading.Thread(target=running.serve_forever, args=[0.01]).start()
        yield running
        running.shutdown()


def collect(server, files=MANY, announce=print):
    missing = download(files, server.template, announce).failures
    found = {file: DOWNLOADS / file for file in files if (DOWNLOADS / file).exists()}
    assert sorted([*found, *missing]) == sorted(files)
    return SimpleNamespace(found=found, missing=missing)


def test_a_failed_download_is_retried_and_then_costs_only_its_rows(server):
    target = plan({"tsplib": list(FILES), "point_counts": []}, download_from=server.template)
    assert (target.studies[0].downloads, server.asked) == (sorted(FILES.values()), [])
    arguments = [*FILES.values(), "--from", server.template]
    arguments += ["--output", str(public_files.FAILURES / "full.star.json"), "--retries-left"]
    attempts = [CliRunner().invoke(commands.download, [*arguments, left]) for left in "10"]
    assert [attempt.exit_code for attempt in attempts] == [1, 0]
    assert server.asked.count("good") == 1

    gathered = plan_again(target.config, "star", load_studies())
    missing = gathered.studies[0].missing
    for name, cause in FAULTS.items():
        assert cause in missing[FILES[name]]
        assert server.template.format(file=FILES[name]) in missing[FILES[name]]
    assert [path.name for path in DOWNLOADS.glob("tsplib/*")] == ["good.tsp"]
    assert run(plan({"tsplib": ["good"], "point_counts": []}))["status"].to_list() == ["optimal"]


def test_a_file_is_fetched_once_unless_it_is_damaged_and_never_if_data_dir_has_it(server):
    grid, files = {"tsplib": ["good"]}, [FILES["good"]]
    records = digests(plan(grid, download_from=server.template))
    for _ in range(2):
        collect(server, files)
    assert server.asked == ["good"]
    (DOWNLOADS / FILES["good"]).write_text("damaged")
    collect(server, files)
    assert server.asked == ["good", "good"]
    DOWNLOADS.rename("mine")
    target = plan(grid, download_from=server.template, data_dir="mine")
    assert (digests(target), target.studies[0].downloads) == (records, [])


def test_no_network_is_not_worth_retrying(server):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        offline = download(
            FILES.values(), f"http://127.0.0.1:{closed.getsockname()[1]}/{{file}}", print
        )
    assert ["no connection" in cause for cause in offline.failures.values()] == [True] * 4
    assert not offline.is_worth_retrying


@pytest.mark.parametrize(
    ("code", "headers", "seconds"),
    [
        (429, {"Retry-After": 90}, 90),
        (503, {"Retry-After": formatdate(NOW + 90, usegmt=True)}, 90),
        (403, {"X-RateLimit-Remaining": 0, "X-RateLimit-Reset": NOW + 90}, 90),
        (429, {"Retry-After": "soon"}, 60),
        (403, {}, 60),
        (403, {"Retry-After": 30}, 30),
    ],
)
def test_a_rate_limit_is_waited_out(server, pauses, code, headers, seconds):
    server.script, lines = [None, None, answer(code, headers)], []
    assert len(collect(server, announce=lines.append).found) == len(MANY)
    assert (len(server.asked), pauses) == (len(MANY) + 1, [seconds])
    assert f"waiting {seconds} s" in lines[-1]


def test_a_long_rate_limit_ends_the_requests_and_the_next_run_resumes(server, pauses):
    server.script = [None] * 5 + [answer(429, {"Retry-After": 3600})]
    library = collect(server)
    assert (len(library.found), len(server.asked), pauses) == (5, 6, [])
    assert "limits requests, for about 60 min more; the next run" in library.missing[MANY[-1]]
    assert len(collect(server).found) == len(MANY)
    assert len(server.asked) == len(MANY) + 1


@pytest.mark.parametrize(
    ("refusal", "requests", "seconds"),
    [
        (answer(403), 4, [60, 120, 240]),
        (answer(429), 4, [60, 120, 240]),
        (answer(429, {"Retry-After": 0}), 4, [0.5, 1]),
        (answer(500), 8, [0.5, 1] * 2),
        (lambda handler: None, 6, [0.5] * 2),
    ],
)
def test_a_server_that_always_refuses_gets_few_requests(server, pauses, refusal, requests, seconds):
    server.script = [refusal] * 100
    assert len(collect(server).missing) == len(MANY)
    assert (len(server.asked), pauses) == (requests, seconds)


def test_one_file_that_always_fails_holds_up_no_other(server):
    server.script = [answer(500)] * 4
    assert list(collect(server).missing) == MANY[:1]


def test_a_redirect_is_followed_and_a_silent_server_is_named(server, monkeypatch):
    monkeypatch.setattr(fetching, "TIMEOUT", 0.2)
    server.script = [stall] * 3 + [answer(302, {"Location": "/elsewhere.tsp"})]
    library = collect(server, MANY[:2])
    assert "silent for 0.2 s" in library.missing[MANY[0]]
    assert (list(library.found), server.asked[-1]) == (MANY[1:2], "elsewhere")


def test_the_environments_proxy_is_used(server, monkeypatch):
    requests = []

    def as_proxy(handler):
        requests.append((handler.path, handler.headers["Proxy-Authorization"]))
        answer(200, body=TRIANGLE)(handler)

    server.script = [as_proxy]
    monkeypatch.setenv("no_proxy", "")
    monkeypatch.setenv("http_proxy", f"http://me:p%40ss@127.0.0.1:{server.server_port}")
    assert len(collect(server, MANY[:1]).found) == 1
    assert requests == [(server.template.format(file=MANY[0]), "Basic bWU6cEBzcw==")]


@pytest.mark.parametrize("mishap", [stall, answer(502), lambda handler: None])
def test_one_bad_answer_costs_no_file(server, monkeypatch, mishap):
    monkeypatch.setattr(fetching, "TIMEOUT", 0.5)
    server.script = [mishap]
    assert len(collect(server).found) == len(MANY)


@pytest.mark.parametrize("rest", [answer(206, body=TRIANGLE[20:]), answer(200, body=TRIANGLE)])
def test_a_transfer_that_was_cut_off_goes_on(server, rest):
    server.script = [answer(200, body=TRIANGLE[:20], length=len(TRIANGLE)), rest]
    assert collect(server, MANY[:1]).found[MANY[0]].read_bytes() == TRIANGLE
    assert server.ranges == [None, "bytes=20-"]
