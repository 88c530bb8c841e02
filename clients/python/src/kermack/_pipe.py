"""The one process of `kermack pipe` that answers every request."""

import atexit
import io
import json
import os
import shutil
import subprocess
import tempfile
import threading
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, cast

from ._errors import KermackError, PipeError
from ._progress import ProgressLine, is_interactive
from ._record import Record

_HOW_TO_GET = """With the .NET 10 SDK, install it from Kermack's source folder:
    dotnet pack src/Kermack.Cli
    dotnet tool install --global Kermack.Cli --source artifacts/package/release
If it is installed elsewhere, set the environment variable KERMACK to its path."""


def find_command() -> str:
    if named := os.environ.get("KERMACK"):
        found = shutil.which(os.path.expanduser(named))
        trouble = f"KERMACK is set to {named}, which is not a program."
    else:
        found = shutil.which("kermack") or shutil.which("kermack", path=os.path.expanduser("~/.dotnet/tools"))
        trouble = "The command kermack is neither on the PATH nor in ~/.dotnet/tools."
    if found is None:
        raise PipeError(f"{trouble} {_HOW_TO_GET}")
    return os.path.abspath(found)


class _Process:
    def __init__(self, folder: str) -> None:
        command = find_command()
        self.folder = os.stat(folder)

        # Nobody reads standard error until the end, so a pipe could fill up and block.
        self._complaints = tempfile.TemporaryFile(buffering=0)
        try:
            # In a group of its own, the process is not reached by a Ctrl-C at the prompt.
            self.child = subprocess.Popen(
                [command, "pipe"],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._complaints,
                cwd=folder,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as error:
            self._complaints.close()
            raise PipeError(f"Cannot start {command}: {error.strerror}. {_HOW_TO_GET}") from error
        self._input, self._output = cast(io.FileIO, self.child.stdin), cast(io.FileIO, self.child.stdout)
        self._lines = io.BufferedReader(self._output, 1 << 16)

    def send(self, line: bytes) -> None:
        rest = memoryview(line)

        # If the process has ended, the reading that follows says how.
        with suppress(BrokenPipeError):
            while rest:
                rest = rest[self._input.write(rest):]

    def receive(self) -> Record:
        line = self._lines.readline()
        if not line.endswith(b"\n"):
            with suppress(subprocess.TimeoutExpired):
                self.child.wait(2)
            self._complaints.seek(0)
            said = self._complaints.read()[-2000:].decode(errors="replace")
            raise PipeError(f"kermack ended with status {self.child.returncode} before it answered. {said}".strip())
        if not line.startswith(b'{"'):
            raise PipeError(f"The command does not answer as kermack does. It said: {line[:200].decode(errors='replace').strip()}")
        return cast(Record, json.loads(line, object_pairs_hook=Record))

    def close_files(self) -> None:
        for file in (self._input, self._output, self._complaints):
            file.close()


class Pipe:
    """Starts the process when it is first needed, and again after it has ended."""

    def __init__(self) -> None:
        self._turn = threading.Lock()
        self.process: _Process | None = None

    def ask(self, request: Mapping[str, Any], folder: str = ".") -> Record:
        """Gives the reply to a request, whose relative paths start from the folder."""
        line = json.dumps({"progress": is_interactive(), **request}).encode() + b"\n"
        progress = ProgressLine()
        with self._turn:
            try:
                process = self._started_in(folder)
                process.send(line)
                while "progress" in (reply := process.receive()):
                    progress.show(reply.progress)
            except BaseException:
                # A reply that is left unread would be taken for that of the next request.
                self.stop()
                raise
            finally:
                progress.clear()
        if "errors" in reply:
            raise KermackError(reply.errors)
        return reply

    def stop(self) -> None:
        process, self.process = self.process, None
        if process is not None:
            process.child.kill()
            process.child.wait()
            process.close_files()

    def disown(self) -> None:
        """After a fork the process is still the parent's, and the lock may be held by a thread that is gone."""
        process, self.process, self._turn = self.process, None, threading.Lock()
        if process is not None:
            process.child.returncode = 0
            process.close_files()

    # Only the command knows which options are paths, so it must work in the same folder as the caller.
    def _started_in(self, folder: str) -> _Process:
        if self.process is None or self.process.child.poll() is not None or not os.path.samestat(self.process.folder, os.stat(folder)):
            self.stop()
            self.process = _Process(folder)
        return self.process


PIPE = Pipe()
atexit.register(PIPE.stop)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=PIPE.disown)
