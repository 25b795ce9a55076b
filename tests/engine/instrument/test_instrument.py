import json
import os
import subprocess
import threading
import time
from pathlib import Path

import pytest

from engine.instrument.watching import Watcher
from tests.children import started
from tests.runs import run_of, write_andi
from tests.samples import BATCH, LABORATORIES, LISTING, MSLS, by_name, entries

needs_pty = pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal and signals")


def test_tune_faults_the_two_laboratories_that_the_report_faults(msls):
    checks = by_name(
        each for each in msls("tune", LABORATORIES, "--format=json").json if each["kind"] == "check"
    )
    assert [name for name in checks if not checks[name]["passed"]] == ["DFTPP LAB 3", "DFTPP LAB 6"]
    assert (
        "no m/z 443" in checks["DFTPP LAB 3"]["faults"]
        and "base peak 69" in checks["DFTPP LAB 6"]["faults"]
    )


def test_tune_knows_the_other_four_compounds_by_their_peaks(msls, file_of):
    text = LABORATORIES.read_text(encoding="utf-8")
    unnamed = file_of(text.replace("Name: ", "Name: X"), "unnamed.msp")
    items = msls("tune", unnamed, "--format=json", "--all-compounds").json
    checks = [c for c in items if c["kind"] == "other check"]
    assert len(checks) == 40 and all(each["compound"] in each["name"] for each in checks)
    faults = {each["name"][1:]: each["faults"] for each in checks if not each["passed"]}
    # These two are known to hold pentachlorophenol.
    assert all("264, 266, 268" in faults[f"ANTHRACENE LAB {n}"] for n in (4, 7))
    assert faults["CHOLESTEROL LAB 3"] == faults["CHOLESTEROL LAB 4"] == "no m/z 387"
    assert "too much background" in faults["PENTACHLOROPHENOL LAB 12"]
    assert "too little background" in faults["ANTHRACENE LAB 6"]
    assert [name for name in faults if "PHENOL" in name] == ["PENTACHLOROPHENOL LAB 12"]
    assert len([name for name in faults if "ANTHRACENE" in name]) == 3
    assert not [name for name in faults if "PARATHION" in name or name.endswith(("10", "11"))]
    poor = file_of("Name: methyl parathion\n109 1000\n125 900\n263 500\n265 100\n")
    assert "FAIL: m/z 265 is 20.0% of 263" in msls("tune", poor).out


def test_the_reports_repeatability_example(msls, talk):
    file = Path(__file__).with_name("dftpp-six-runs.msp")
    for printout in (msls("tune", file).out, talk("10", "tune", file, "")):
        assert "  198    727   45.2    6.2  PASS" in printout
    items = msls("tune", file, "--format=json").json
    assert len(items) == 6 + 16 and all(each["passed"] for each in items)
    # The report cuts its figures short, where we round them.
    cut = {
        e["mz"]: (int(e["mean"]), int(10 * e["sd"]) / 10, int(10 * e["cv_pct"]) / 10)
        for e in items[6:]
    }
    assert [cut[198], cut[110], cut[443]] == [(727, 45.2, 6.2), (163, 14.7, 8.9), (199, 3.3, 1.6)]


def test_tune_finds_dftpp_in_a_run(msls, tmp_path):
    file = write_andi(tmp_path / "tune.cdf", run_of(("ANTHRACENE", 0.5), ("DFTPP", 1)))
    check, other = msls("tune", file, "--format=json", "--all-compounds").json
    assert msls("tune", file, "--format=json").json == [check]
    assert (other["compound"], other["passed"]) == ("ANTHRACENE", True)
    assert (check["passed"], check["ratio_275_442"]) == (True, pytest.approx(0.139, abs=0.01))


def test_watch_searches_each_file_once_also_across_restarts(msls, starter, tmp_path, file_of):
    def watch():
        ran = msls(
            "watch",
            tmp_path / "in",
            "--once",
            "--settle=0.05",
            "--library",
            starter,
            "--format=json",
        )
        return [each["best"][0]["name"] for each in ran.json], ran.status

    first = file_of(LISTING.read_bytes(), "in/a.txt")
    write_andi(tmp_path / "in/b.cdf", run_of(("ANTHRACENE", 1)))
    assert watch() == (["HEXACHLOROBENZENE", "ANTHRACENE"], 0)
    first.touch()
    assert watch() == ([], 0)
    file_of("no spectrum", "in/notes.txt")
    file_of(BATCH.read_bytes(), "in/day 2/c.dat")
    assert watch() == (["NONADECANOIC ACID", "DIMETHYL ADIPATE"], 1)
    assert watch() == ([], 0)


@needs_pty
def test_watch_waits_for_a_slow_writer(starter, tmp_path):
    (folder := tmp_path / "in").mkdir()
    command = [*MSLS, "watch", folder, "--settle=0.3", "--library", starter, "--format=json"]
    with started(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as watch:
        try:
            assert "watching" in watch.stderr.readline()
            with (folder / "slow.txt").open("wb", 0) as file:
                file.write(LISTING.read_bytes()[:700])
                time.sleep(1)
                file.write(LISTING.read_bytes()[700:])
            for _ in range(300):
                if "slow.txt" not in (folder / ".msls-watch").read_text():
                    time.sleep(0.1)
        finally:
            watch.terminate()
        out, err = watch.communicate()
    assert ([each["nies"][0]["ks"] for each in json.loads(out)], err, watch.returncode) == (
        [1],
        "",
        0,
    )


def with_even_parity(text):
    return bytes(byte | (byte.bit_count() % 2) << 7 for byte in text)


@needs_pty
def test_listen_over_a_pseudo_terminal(starter, tmp_path):
    instrument, port = os.openpty()
    command = [
        *MSLS,
        "listen",
        os.ttyname(port),
        "--count=2",
        "--save",
        tmp_path / "saved",
        "--library",
        starter,
        "--format=json",
    ]
    with started(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as listen:
        assert "listening" in listen.stderr.readline()
        os.write(instrument, with_even_parity(LISTING.read_bytes().replace(b"\n", b"\r\n") * 2))
        out, _ = listen.communicate(timeout=60)
    assert [each["best"][0]["name"] for each in json.loads(out)] == ["HEXACHLOROBENZENE"] * 2
    assert [len(each.spectrum) for each in entries(tmp_path / "saved")] == [48, 48]


def test_a_missing_port_gets_a_message(msls, starter, tmp_path):
    ran = msls("listen", tmp_path / "ttyNONE", "--library", starter)
    assert (ran.status, "ttyNONE: the serial line cannot be read" in ran.err) == (1, True)


@needs_pty
def test_the_three_jobs(talk, tmp_path):
    instrument, port = os.openpty()
    listings, batch = tmp_path / "listings.txt", tmp_path / "batch.dat"

    def send_and_hang_up():
        for _ in range(300):
            if not (listings.exists() and listings.stat().st_size):
                os.write(instrument, LISTING.read_bytes())
                time.sleep(2)
        os.close(instrument)

    threading.Timer(0.5, send_and_hang_up).start()
    out = talk(
        "10", "instrument", "1", os.ttyname(port), listings, "2", listings, batch, "3", batch, ""
    )
    assert "1 JMA INTERFACE SECTION" in out and "LISTING 1 RECEIVED" in out
    assert "HEXACHLO  M/Z  292  290" in out and "IDENTIFIED: HEXACHLOROBENZENE" in out


def test_watch_goes_on_when_its_ledger_is_deleted(tmp_path, file_of):
    first = file_of("a spectrum", "in/a.txt")
    watcher = Watcher(first.parent)
    watcher.ledger.unlink()
    assert not list(watcher.settled(0))  # the first look only notes its size
    assert [each.path for each in watcher.settled(0)] == [first]


def test_watch_is_told_of_the_column_without_a_ladder(msls, starter, tmp_path):
    (folder := tmp_path / "in").mkdir()
    run = write_andi(folder / "a.cdf", run_of(("ANTHRACENE", 1)))
    options = ("--column", "DB-WAX", "--library", starter)
    watched = msls("watch", folder, "--once", "--settle=0.01", *options).out
    assert watched.strip() == msls("run", run, *options).out.strip()
