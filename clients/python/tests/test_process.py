"""How the process is found, shared and ended."""

import json
import math
import multiprocessing
import os
import select
import signal
import subprocess
import sys
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

import kermack
from kermack._pipe import PIPE, find_command
from numpy.testing import assert_allclose

DECAY = kermack.Model("x' = -k*x, x(0) = 1, k = 1, until 1")

INTERRUPTED = """
import os, signal, sys, time
import kermack
from kermack._pipe import PIPE

signal.signal(signal.SIGINT, signal.default_int_handler)
sys.ps1 = ">>> "
assert PIPE.process is None
m = kermack.Model("sirs")
first = PIPE.process.child
try:
    os.killpg(0, signal.SIGINT)
    time.sleep(10)
except KeyboardInterrupt:
    m.run()
assert PIPE.process.child is first
try:
    m.chance(runs=10**9, threads=1)
except KeyboardInterrupt:
    print(first.poll(), f"{m.analyze().r0.value:.1f}", "pandas" in sys.modules, PIPE.process.child.pid)
"""


def final(k: int) -> float:
    return float(DECAY.run(set={"k": k}).series.x[-1])


class Process(unittest.TestCase):
    def stub(self, name: str, script: str = "") -> Path:
        path = Path(self.enterContext(tempfile.TemporaryDirectory()), name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("#!/bin/sh\n" + script)
        path.chmod(0o755)
        return path

    def test_threads_get_their_own_answers(self) -> None:
        with ThreadPoolExecutor(8) as pool:
            assert_allclose(list(pool.map(final, [1, 2, 3, 4] * 20)), [math.exp(-k) for k in [1, 2, 3, 4] * 20], 1e-6)

    def test_a_fork_has_a_process_of_its_own_even_while_the_parent_asks(self) -> None:
        final(1)
        before = PIPE.process
        with PIPE._turn, multiprocessing.get_context("fork").Pool(2) as pool:
            assert_allclose(pool.map_async(final, [1, 2]).get(60), [math.exp(-1), math.exp(-2)], 1e-6)
        self.assertAlmostEqual(final(3), math.exp(-3))
        self.assertIs(PIPE.process, before)

    def test_ctrl_c_ends_only_work_and_nothing_outlives_python(self) -> None:
        command = [sys.executable, "-c", INTERRUPTED]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, start_new_session=True) as child:
            try:
                # The first line of progress shows that the work has begun.
                select.select([child.stderr], [], [], 60)
                os.killpg(child.pid, signal.SIGINT)
                said, progress = child.communicate(timeout=30)
            finally:
                child.kill()
        self.assertIn("%", progress)
        self.assertEqual(said.split()[:3], ["-9", "2.0", "False"], progress)
        self.assertRaises(ProcessLookupError, os.kill, int(said.split()[3]), 0)

    def test_work_ends_once_nobody_waits_for_it(self) -> None:
        request = {"ask": "chance", "model": "x -> @ x; x(0) = 1000", "runs": 10**11, "threads": 1, "progress": True}
        with subprocess.Popen([find_command(), "pipe"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as child:
            try:
                assert child.stdin and child.stdout
                print(json.dumps(request), file=child.stdin, flush=True)
                self.assertIn("progress", child.stdout.readline())
                child.stdout.close()
                self.assertEqual(child.wait(60), 0)
            finally:
                child.kill()

    def test_a_process_that_dies_gives_a_clear_error(self) -> None:
        PIPE.stop()
        for script, wanted in (("echo out of memory >&2; exit 3", "status 3.*out of memory"), ("echo Usage", "It said: Usage")):
            with mock.patch.dict(os.environ, KERMACK=str(self.stub("kermack", script))):
                self.assertRaisesRegex(kermack.PipeError, wanted, final, 1)
        self.assertAlmostEqual(final(1), math.exp(-1))

    def test_the_command_is_found_by_the_variable_then_the_path_then_among_the_tools(self) -> None:
        named, on_path, tool = self.stub("other"), self.stub("kermack"), self.stub(".dotnet/tools/kermack")
        with mock.patch.dict(os.environ, KERMACK=str(named), PATH=str(on_path.parent), HOME=str(tool.parents[2])):
            self.assertEqual(find_command(), str(named))
            named.unlink()
            self.assertRaisesRegex(kermack.PipeError, "KERMACK is set to", find_command)
            del os.environ["KERMACK"]
            for path in (on_path, tool):
                self.assertEqual(find_command(), str(path))
                path.unlink()
            self.assertRaisesRegex(kermack.PipeError, "dotnet tool install", find_command)
