"""Calls to this Python process's one server.

The server holds nothing that the client cannot give it again. So whatever breaks off a call (Ctrl-C, a crash, an
exception in a callback) has one remedy, and leaves no half-read message behind: that server ends, and the next call
starts another.
"""

from __future__ import annotations

import atexit
import hashlib
import json
import os
import threading
from typing import Any, Callable

from . import _frames
from ._errors import FlarefitError, InputError, ServerError
from ._server import Server

# Seconds for a fit to write its checkpoint. One that is killed instead loses only its last few seconds.
_PATIENCE = 3

_server: Server | None = None
_lock = threading.RLock()
_busy = False


def _stop(patience: float) -> None:
    global _server
    server, _server = _server, None
    if server:
        server.stop(patience)


def close() -> None:
    """Ends the Node process and frees its memory. Every object stays usable: the next call starts another."""
    with _lock:
        _refuse_nesting()
        _stop(_PATIENCE)


def _refuse_nesting() -> None:
    if _busy:
        raise FlarefitError("flarefit cannot be called from a progress callback, since it is at work on the run.")


def _exchange(frame: bytes, on_progress: Callable[[Any], None] | None) -> Any:
    global _server, _busy
    with _lock:
        _refuse_nesting()
        try:
            _busy = True
            if _server is None:
                _server = Server()
                _server.greet()
            _server.send(frame)
            while (reply := _server.receive())["type"] == "progress":
                if on_progress:
                    on_progress(reply["value"])
            return reply
        except BaseException:
            _stop(_PATIENCE if on_progress else 0)
            raise
        finally:
            _busy = False


def _value_of(reply: Any) -> Any:
    if reply["type"] == "input":
        raise InputError(**reply["value"])
    if reply["type"] != "result":
        raise ServerError(f"flarefit's Node process failed: {reply.get('value')}")
    return reply.get("value")


def call(method: str, on_progress: Callable[[Any], None] | None = None, **arguments: object) -> Any:
    return _value_of(_exchange(_frames.encode(dict(arguments, method=method)), on_progress))


class Remote:
    """An object of the server's, as the recipe that makes it. Any server can make it, so it can be pickled."""

    def __init__(self, **recipe: object) -> None:
        self._recipe = recipe
        self._key = hashlib.sha256(json.dumps(recipe).encode()).hexdigest()[:32]

    def call(self, method: str, **arguments: object) -> Any:
        request = dict(arguments, method=method, of={"key": self._key})
        reply = _exchange(_frames.encode(request), None)
        if reply["type"] == "missing":
            request["of"] = {"key": self._key, "recipe": self._recipe}
            reply = _exchange(_frames.encode(request), None)
        return _value_of(reply)


def _after_fork() -> None:
    global _server, _lock, _busy
    if _server:
        _server.disown()
    _server, _lock, _busy = None, threading.RLock(), False


atexit.register(_stop, _PATIENCE)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
