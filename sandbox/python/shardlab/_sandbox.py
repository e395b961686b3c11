"""A running cluster."""

import http.client
import json
import re
from collections.abc import Mapping, Sequence
from contextlib import closing
from types import TracebackType
from typing import Any
from urllib.parse import urlsplit

from ._actions import Actions
from ._errors import ShardlabError
from ._process import Process
from ._words import Word, word
from .types import Access, Event, Reply, Status

_RECENT_EVENTS = 60


class Sandbox(Actions):
    """A running cluster, from start() or the pytest fixture. Threads may share it."""

    url: str
    """The redis:// URL, with the login, of the endpoint or else the first node."""
    addrs: list[str]
    """The host:port of each node that it started with."""

    def __init__(self, flags: Sequence[str]) -> None:
        self._process = Process(flags)
        access = self._process.access
        self.url, self.addrs = access["url"], access["addrs"]
        self._api, self._token = urlsplit(access["api"]).netloc, access["token"]

    def __repr__(self) -> str:
        return f"<shardlab.Sandbox {','.join(self.addrs)}>"

    def __enter__(self) -> "Sandbox":
        return self

    def __exit__(self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None) -> None:
        try:
            self.stop()
        except ShardlabError:
            if error is None:  # Otherwise that error is the likely cause, and the one to see.
                raise

    def stop(self) -> None:
        """Remove the cluster. It raises if exec would fail, as for an injection that never fired."""
        self._process.stop()

    def status(self) -> Status:
        """Return the whole sandbox at this moment."""
        return json.loads(self._request("/v1/status"))

    def access(self) -> Access:
        """Return what a client needs now: the addresses, the login and the CA's file."""
        return json.loads(self._request("/v1/access"))

    def events(self, after: int = 0) -> list[Event]:
        """Return the events whose seq is greater than after."""
        return [json.loads(line) for line in self._request(f"/v1/events?after={after}").splitlines()]

    def command(self, node: Word, *args: Word) -> Reply:
        """Send one node a command, past any partition. An error reply is returned, not raised."""
        return json.loads(self._request("/v1/commands", {"node": word(node), "args": [word(arg) for arg in args]}))

    def story(self, after: int = 0) -> str:
        """Tell what happened lately, and what keeps the cluster from being ready."""
        # Meetings are many, and rarely what went wrong.
        events = [event for event in self.events(after) if event["kind"] != "met"]
        lines = [f"{_clock(event['time'])}  {event['kind']:18}  {event['text']}" for event in events[-_RECENT_EVENTS:]]
        status = self.status()
        if not status["ready"]:
            lines.append(f"it is not ready: {status.get('not_ready')}")
        return "\n".join(lines) or "there were none"

    def _act(self, verb: str, flags: Sequence[str], args: Sequence[Word]) -> Any:
        lines = json.loads(self._request("/v1/actions", {"args": [verb, *flags, "--", *map(word, args)]}))["output"]
        if "--json" not in flags:
            return lines
        return json.loads(lines[-1]) if lines else None

    def _request(self, route: str, body: Mapping[str, object] | None = None) -> bytes:
        # Unlike urllib, http.client takes no proxy from the environment. An action may take any time.
        try:
            with closing(http.client.HTTPConnection(self._api, timeout=None)) as connection:
                method, data = ("GET", None) if body is None else ("POST", json.dumps(body))
                connection.request(method, route, data, {"Authorization": f"Bearer {self._token}"})
                response = connection.getresponse()
                answer = response.read()
        except (OSError, http.client.HTTPException) as error:
            raise ShardlabError(f"the sandbox is not running: {error}") from error
        if response.status != http.client.OK:
            failure = json.loads(answer)
            raise ShardlabError(failure["error"], response.status, failure.get("output"))
        return answer


def _clock(time: str) -> str:
    """Return the time of day in an RFC 3339 time, whose fraction may be of any length."""
    fraction = re.search(r"\.(\d{1,3})", time)
    return f"{time[11:19]}.{fraction[1] if fraction else '':0<3}"
