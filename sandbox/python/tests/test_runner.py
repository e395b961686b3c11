"""The fixture as a whole run of pytest shows it."""

import os
import socket
import subprocess
import sys
import time

import pytest


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def refuses(addr):
    host, port = addr.split(":")
    with socket.socket() as probe:
        return probe.connect_ex((host, int(port))) != 0


def test_failures_show_their_own_events(pytester):
    pytester.makepyfile("""
        import pytest

        def test_passes(shardlab):
            shardlab.pause(6)

        def test_fails(shardlab):
            shardlab.kill(5)
            assert False

        def test_proves_nothing(shardlab):
            shardlab.inject("lose-reply", command="INCR")

        def test_skips(shardlab):
            shardlab.inject("hang")
            pytest.skip()

        def test_is_not_blamed(shardlab):
            pass
    """)
    result = pytester.runpytest_subprocess()
    result.assert_outcomes(passed=2, failed=2, skipped=1, errors=0)
    result.stdout.fnmatch_lines([
        "*_ test_fails _*",
        "*- shardlab's recent events -*",
        "??:??:??.???  stopped *",
        "*_ test_proves_nothing _*",
        "inject lose-reply --command INCR never fired*",
    ])
    result.stdout.no_fnmatch_line("??:??:??.???  action *pause*")


def test_each_test_has_the_data_and_the_speed_of_the_start(pytester):
    pytester.makefile(".txt", seed="SET foo bar")
    pytester.makepyfile("""
        import pytest

        @pytest.fixture(scope="session")
        def shardlab_options():
            return {"import_": "seed.txt", "speed": 2}

        @pytest.mark.parametrize("turn", [1, 2])
        def test_seeded(shardlab, turn):
            assert shardlab.command("key:foo", "DEL", "foo")["int"] == 1
            assert shardlab.status()["clock"]["speed"] == 2
    """)
    pytester.runpytest_subprocess().assert_outcomes(passed=2)


def test_a_forbidden_command_fails_the_run(pytester):
    pytester.makepyfile("""
        import pytest
        from redis.cluster import RedisCluster

        @pytest.fixture(scope="session")
        def shardlab_options():
            return {"forbid": ["GETDEL"]}

        def test_sends_it(shardlab):
            RedisCluster.from_url(shardlab.url).getdel("foo")

        def test_follows_a_reset(shardlab):
            pass
    """)
    result = pytester.runpytest_subprocess()
    result.assert_outcomes(passed=2, errors=1)
    result.stdout.fnmatch_lines(["E *GETDEL*"])


def test_each_worker_has_one_cluster(pytester):
    pytester.makeconftest("""
        import pytest

        @pytest.fixture(scope="session")
        def shardlab_options():
            return {"nodes": 3, "replicas": 0}
    """)
    pytester.makepyfile("""
        import pathlib, pytest

        @pytest.mark.parametrize("turn", [1, 2])
        def test_note(shardlab, worker_id, turn):
            pathlib.Path(f"{worker_id}-{turn}.addrs").write_text(" ".join(shardlab.addrs))
    """)
    pytester.runpytest_subprocess("-n", "2", "--dist", "each").assert_outcomes(passed=4)
    first, again, other, other_again = (path.read_text().split() for path in sorted(pytester.path.glob("*.addrs")))
    assert (first, other) == (again, other_again)
    assert len({*first, *other}) == 6


@pytest.mark.skipif(sys.platform == "win32", reason="it forks")
def test_a_killed_runner_leaves_no_sandbox(pytester):
    # The fork outlives the runner, and must not keep the sandbox up.
    pytester.makepyfile("""
        import os, sys

        def test_hangs(shardlab):
            access = shardlab.access()
            if os.fork() == 0:
                sys.stdin.read()
                os._exit(0)
            print("sandbox", access["addrs"][0], access["dir"], flush=True)
            sys.stdin.read()
    """)
    command = [sys.executable, "-m", "pytest", "-q", "-s"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as runner:
        _, addr, directory = next(line for line in runner.stdout if line.startswith("sandbox")).split()
        assert os.path.isdir(directory) and not refuses(addr)
        runner.kill()
        eventually(lambda: not os.path.exists(directory))
        assert refuses(addr)
