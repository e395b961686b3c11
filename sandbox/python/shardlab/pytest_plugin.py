"""The pytest fixtures. Installing the package is enough for pytest to find them."""

import warnings
from collections.abc import Generator, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import pytest

from . import Sandbox, ShardlabError, start
from .types import Injection


@dataclass
class _Turn:
    """One test's use of the cluster, after the events and injections of those before it."""

    sandbox: Sandbox
    last_event: int
    injections: int


_TURN = pytest.StashKey[_Turn]()
# A plain reset would drop what the option import_ has loaded, so that is saved under this name.
_IMPORTED = "imported-at-start"


@pytest.fixture(scope="session")
def shardlab_options() -> Mapping[str, Any]:
    """The keywords of shardlab.start. Define this fixture in conftest.py for another cluster."""
    return {}


@pytest.fixture(scope="session")
def shardlab_session(shardlab_options: Mapping[str, Any]) -> Iterator[Sandbox]:
    """This worker's cluster, not reset: for fixtures that prepare a state to save."""
    sandbox = start(**shardlab_options)
    if shardlab_options.get("import_"):
        sandbox.save(_IMPORTED)
    yield sandbox
    try:
        judged = _unproven(sandbox.status().get("injections", []))
    except ShardlabError:
        judged = []  # It has ended, and stop says why.
    try:
        sandbox.stop()
    except ShardlabError as error:
        if not judged or _has_checks(shardlab_options):
            raise
        warnings.warn(str(error), stacklevel=1)  # Each has failed its test already, or that was skipped.


@pytest.fixture
def shardlab(shardlab_session: Sandbox, shardlab_options: Mapping[str, Any], request: pytest.FixtureRequest) -> Sandbox:
    """A ready cluster, as it was started: one for each worker, reset before each test."""
    shardlab_session.reset(*([_IMPORTED] if shardlab_options.get("import_") else []))
    if speed := shardlab_options.get("speed"):
        shardlab_session.clock("speed", speed)
    status = shardlab_session.status()
    request.node.stash[_TURN] = _Turn(shardlab_session, status["last_event"], len(status.get("injections", [])))
    return shardlab_session


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, Any, None]:
    """Fail a test whose injection never fired, and give every failure the cluster's events."""
    report: pytest.TestReport = (yield).get_result()
    turn = item.stash.get(_TURN, None)
    if turn is None:
        return
    try:
        if report.when == "call" and report.passed:
            unproven = _unproven(turn.sandbox.status().get("injections", [])[turn.injections :])
            if unproven:
                report.outcome, report.longrepr = "failed", "\n".join(unproven)
        story = turn.sandbox.story(turn.last_event) if report.failed else None
    except ShardlabError as error:
        story = str(error) if report.failed else None
    if story:
        report.sections.append(("shardlab's recent events", story))


def _has_checks(options: Mapping[str, Any]) -> bool:
    """Report whether the whole run was to be held to something, which no test has answered for."""
    return any(options.get(name) for name in ("inject", "fail_on", "forbid"))


def _unproven(injections: list[Injection]) -> list[str]:
    """Say of each injection that had no effect why not."""
    return [
        f"{i['text']} fired, but its effect failed: {i.get('last_failure')}"
        if i["hits"]
        else f"{i['text']} never fired: no command matched it, so the test proved nothing about that fault"
        for i in injections
        if i.get("failures", 0) >= i["hits"]
    ]
