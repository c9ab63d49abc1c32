"""One Node process, and the bytes that go to it and come from it."""

from __future__ import annotations

import contextlib
import io
import os
import signal
import subprocess
import sys
import tempfile
from typing import Any, cast

from . import _frames
from ._errors import NodeError, ServerError
from ._node import find_node, script

_CHUNK = 65536
_LAST_WORDS = 4000


class Server:
    def __init__(self) -> None:
        command = [find_node(), script("server/main.js"), str(os.getpid())]
        # A file, since a pipe that nobody reads would fill and block the server.
        self._log = tempfile.TemporaryFile(buffering=0)
        try:
            # In a group of its own, so that Ctrl-C reaches Python alone, which decides what becomes of the server.
            self._process = subprocess.Popen(
                command,
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as error:
            self._log.close()
            raise NodeError(f"{command[0]} could not be started: {error}") from error
        self._input = cast(io.FileIO, self._process.stdin)
        self._output = cast(io.FileIO, self._process.stdout)
        self._unread = bytearray()

    def greet(self) -> None:
        greeting = self._output.readline(200)
        if not greeting:
            raise self._death()
        if greeting != _frames.GREETING:
            raise ServerError(
                f"The server began with {greeting!r}, not {_frames.GREETING!r}.\n"
                "  Install flarefit again, and check that nothing in NODE_OPTIONS or a wrapper around Node prints."
            )

    def send(self, frame: bytes) -> None:
        rest = memoryview(frame)
        try:
            while rest:
                rest = rest[self._input.write(rest):]
        except OSError:
            raise self._death() from None

    def receive(self) -> Any:
        return _frames.decode(self._read)

    def _read(self, size: int) -> bytearray:
        # Not a BufferedReader, whose lock a forked Python could inherit held.
        while len(self._unread) < size:
            chunk = self._output.read(_CHUNK)
            if not chunk:
                raise self._death()
            self._unread += chunk
        data = self._unread[:size]
        del self._unread[:size]
        return data

    def _death(self) -> ServerError:
        try:
            code = self._process.wait(5)
        except subprocess.TimeoutExpired:
            how = "closed its streams"
        else:
            names = {-number: number.name for number in signal.Signals}
            how = f"was ended by {names[code]}" if code in names else f"exited with code {code}"
            if names.get(code) == "SIGKILL":
                how += ", which is how a system short of memory ends a process"
        self._log.seek(max(0, self._log.seek(0, os.SEEK_END) - _LAST_WORDS))
        said = (self._log.read() or b"").decode(errors="replace").strip()
        return ServerError(f"flarefit's Node process {how}. The next call starts another.\n{said}".strip())

    def stop(self, patience: float) -> None:
        """Hangs up, which tells the server to save and leave, and kills it if it has not within `patience` seconds."""
        try:
            self._close_files()
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(patience)
        finally:
            if self._process.poll() is None:
                if sys.platform == "win32":
                    self._process.kill()
                else:
                    # The group, since a version manager's `node` may be a launcher with the real one as its child.
                    with contextlib.suppress(ProcessLookupError, PermissionError):
                        os.killpg(self._process.pid, signal.SIGKILL)
                self._process.wait()

    def disown(self) -> None:
        """For a forked Python, whose parent goes on using this server."""
        self._close_files()
        self._process.returncode = 0

    def _close_files(self) -> None:
        for file in (self._input, self._output, self._log):
            file.close()
