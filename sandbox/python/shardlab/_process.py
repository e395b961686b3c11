"""The process that runs a sandbox."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence

from ._errors import ShardlabError
from .types import Access

PROGRAM = os.path.join(os.path.dirname(__file__), "bin", "shardlab.exe" if sys.platform == "win32" else "shardlab")


class Process:
    """`shardlab exec`, around a command that waits on a pipe from this process.

    The system closes the pipe however this process ends, and exec then removes the sandbox.
    """

    def __init__(self, flags: Sequence[str]) -> None:
        # Unlike a pipe, a file never fills while nobody reads it.
        self._complaints = tempfile.TemporaryFile()  # noqa: SIM115 - stop() closes it.
        self._process = subprocess.Popen(
            [PROGRAM, "exec", *flags, "--", PROGRAM, "binding", "hold"],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._complaints,
            start_new_session=True,  # After Ctrl-C, a test's clean-up still has its cluster.
        )
        assert self._process.stdin and self._process.stdout
        self._lifeline, self._output = self._process.stdin, self._process.stdout
        if sys.platform != "win32":
            os.register_at_fork(after_in_child=self._lifeline.close)
        try:
            line = self._output.readline()
        except BaseException:
            self._process.kill()  # Its janitor removes the directory.
            self._end()
            raise
        if not line:
            raise ShardlabError(self._end() or "shardlab ended before the cluster was ready")
        self.access: Access = json.loads(line)
        self._pass_on_notices()

    def _pass_on_notices(self) -> None:
        self._complaints.seek(0)
        notices = self._complaints.read()
        self._passed_on = len(notices)
        sys.stderr.write(notices.decode(errors="replace"))

    def stop(self) -> None:
        if self._lifeline.closed:
            return
        complaints = self._end(self._passed_on)
        if self._process.returncode != 0:
            raise ShardlabError(complaints or f"shardlab ended with the code {self._process.returncode}")

    def _end(self, offset: int = 0) -> str:
        """Wait for the process to end, and return what it has complained of."""
        with self._complaints, self._output:
            self._lifeline.close()
            self._output.read()
            self._process.wait()
            self._complaints.seek(offset)
            return self._complaints.read().decode(errors="replace").strip()
