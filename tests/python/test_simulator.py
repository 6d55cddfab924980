# SPDX-License-Identifier: GPL-3.0-or-later
import csv
import os
import resource
import shutil
import signal
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest
from gnuradio import mcla
from pytest import approx
from scipy import stats

from helpers import DATA, MCLA, command, command_json, wait_until

JOB = ["simulate", "regular-3-6-2400", "--ebn0", "4:0.3:4.9", "--llr", "mean,blind", "--frames", "9000",
       "--frame-errors", "150", "--seed", "3"]
MPIRUN = ["mpirun", "--oversubscribe", "--allow-run-as-root", "--mca", "pml", "ob1", "--mca", "btl",
          "self,vader", "--mca", "oob_tcp_if_include", "lo", "-n", "3"]


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    path = tmp_path_factory.mktemp("unbroken") / "r.csv"
    assert command(*JOB, "--workers", 1, "--out", path).stderr == ""
    return path.read_text()


def frames_so_far():
    return sum(point.frames for point in mcla.load_results("r.csv")) if os.path.exists("r.csv") else 0


def test_a_repetition_code_has_its_closed_form():
    point, = mcla.simulate(mcla.ldpc_code([[1, 1]]), 3, fading="none", frames=200_000,
                           algorithm="float-layered")
    assert point.fer_low < stats.norm.sf((2 * 10**0.3)**0.5) < point.fer_high
    assert point.undetected_errors == point.frame_errors == point.bit_errors
    interval = stats.binomtest(point.frame_errors, point.frames).proportion_ci()
    assert (point.fer_low, point.fer_high) == approx(tuple(interval))


def test_methods_see_the_same_noise_and_seeds_do_not():
    same = mcla.simulate("ccsds-tc-128", 2, ["mcla", "mean", "csi"], "none", frames=2000)
    assert len({point.bit_errors for point in same}) == 1
    assert mcla.simulate("ccsds-tc-128", 2, "mcla", "none", 2000, seed=1)[0].bit_errors != same[0].bit_errors


@pytest.mark.parametrize("sign", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_run_carries_on_with_other_workers(unbroken, sign):
    with subprocess.Popen([MCLA, *JOB, "--workers", "1", "--out", "r.csv"], stderr=subprocess.PIPE) as job:
        wait_until(frames_so_far)
        job.send_signal(sign)
        assert job.wait() != 0 and b"Traceback" not in job.stderr.read()
    assert Path("r.csv").read_text() != unbroken
    command(*JOB, "--workers", 3, "--out", "r.csv")
    assert Path("r.csv").read_text() == unbroken


def test_a_full_disk_leaves_the_file_whole_and_goals_can_grow(unbroken):
    command(*JOB, "--frames", 100, "--out", "r.csv")
    before = Path("r.csv").read_text()
    done = command(*JOB, "--out", "r.csv", status=1,
                   preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (300, 300)))
    assert "r.csv" in done.stderr and os.listdir() == ["r.csv"] and Path("r.csv").read_text() == before
    command(*JOB, "--out", "r.csv")
    assert Path("r.csv").read_text() == unbroken


def test_other_settings_and_other_files_are_refused(unbroken):
    for content, cause in ((unbroken, "seed is 3, not 4"), ("my notes\n", "heading")):
        Path("r.csv").write_text(content)
        assert cause in command(*JOB, "--seed", 4, "--out", "r.csv", status=1).stderr
        assert Path("r.csv").read_text() == content


def test_mpi_survives_a_lost_rank_and_gives_the_same_counts(unbroken):
    line = [*MPIRUN, MCLA, *JOB, "--mpi", "--out", "r.csv"]
    with subprocess.Popen(line, stderr=subprocess.DEVNULL, stdout=subprocess.DEVNULL) as job:
        wait_until(frames_so_far)
        finished = frames_so_far()
        ranks = Path(f"/proc/{job.pid}/task/{job.pid}/children").read_text().split()
        os.kill(int(ranks[-1]), signal.SIGKILL)
        assert job.wait(60) != 0
    assert frames_so_far() >= finished
    subprocess.run(line, check=True, timeout=120)
    assert Path("r.csv").read_text() == unbroken


def test_version_1_results_open_and_are_reproduced():
    stored = mcla.load_results(DATA / "results-v1.csv")
    assert stored == mcla.simulate("wifi-648-1/2", [4, 9], ["mcla", "csi"], frames=500)
    text = (DATA / "results-v1.csv").read_text()
    Path("excel.csv").write_text("Run 1\n\n" + text.replace(",", ";").replace(".", ","), "utf-16")
    assert mcla.load_results("excel.csv") == stored
    command("plot", "excel.csv", DATA / "results-v1.csv", "-o", "p.svg")
    assert "upper bound" in Path("p.svg").read_text()


def test_users_text_stays_text():
    name = '=1+1,"$x^$.alist'
    shutil.copy(DATA / "matrices/hamming.alist", name)
    command("simulate", name, "--ebn0", "-1,2", "--frames", 50, "--out", "r.csv", "--plot", "p.png")
    assert next(csv.DictReader(Path("r.csv").read_text().splitlines()))["code"] == "'" + name
    assert replace(mcla.load_results("r.csv")[0]).code == name


def test_paper_and_demo():
    rows = {row["quantity"]: row for row in command_json("paper", "--out", "p", "--quick")}
    assert float(rows["(3,6) robust alpha"]["ours"]) == approx(2.9634, abs=0.005)
    assert float(rows["gain of the optimum alpha for (3,6)"]["ours"][:4]) == approx(0.24, abs=0.011)
    assert len(list(Path("p").glob("*.png"))) == 4 and len(list(Path("p").glob("*.csv"))) == 6
    assert "Mbit/s" in command("demo", "--out", "d").stdout and Path("d/demo.png").stat().st_size > 10000
