"""One warm `firefold serve` process, which answers one request at a time."""

from __future__ import annotations

import atexit
import contextlib
import json
import os
import re
import shutil
import subprocess
import tempfile
import threading
import warnings
from functools import cache
from pathlib import Path
from typing import cast

PROTOCOL_VERSION = 1
SECONDS_TO_CANCEL = 5
#: Where a message names an option, which it does in camel case.
_OPTION_NAME = re.compile(r'^\w+(?= must be )|(?<=no option ")\w+|(?<=did you mean ")\w+')
Fields = dict[str, object]


class FirefoldError(Exception):
    """A call failed, as when a coordinator is out of reach."""


class InputError(FirefoldError, ValueError):
    """A mistake in what was given. The message names the cause and the remedy."""


class CommandNotFoundError(FirefoldError):
    """The `firefold` command, which does all the work, cannot be started."""


class FirefoldWarning(UserWarning):
    """Something is odd but no error, such as a sequence that looks like DNA."""


def _command() -> list[str]:
    given = os.environ.get("FIREFOLD_COMMAND")
    found = shutil.which(given or "firefold")
    if found:
        return [found]
    built = Path(given) if given else Path(__file__).parent / "../../../dist/cli/bin.js"
    node = shutil.which("node")
    if node and built.suffix == ".js" and built.is_file():
        return [node, str(built)]
    raise CommandNotFoundError(
        f"FIREFOLD_COMMAND is {given!r}, which cannot be run; correct it or unset it"
        if given
        else 'the firefold command is not on the PATH; run "npm install --global ." in a clone '
        "of Firefold, or set FIREFOLD_COMMAND to the command's path"
    )


def _plain(value: object) -> object:
    """Stands in for what JSON lacks: paths, and the numbers and arrays of NumPy."""
    if isinstance(value, os.PathLike):
        return {"file": os.path.abspath(value)}
    if hasattr(value, "tolist"):
        return value.tolist()
    raise InputError(f"a {type(value).__name__} cannot be given; use text, a number or a path")


@cache
def _snake_case(name: str) -> str:
    return re.sub(r"[A-Z]", lambda capital: f"_{capital[0].lower()}", name)


@cache
def camel_case(name: str) -> str:
    return re.sub(r"_(.)", lambda letter: letter[1].upper(), name)


class Record(dict[str, object]):
    """A dictionary whose keys are attributes too, so that pandas takes a list of them as it is."""

    def __getattr__(self, name: str) -> object:
        if name in self:
            return self[name]
        if any(name in vars(kind).get("__annotations__", ()) for kind in type(self).__mro__):
            return None
        raise AttributeError(f"{type(self).__name__} has no field {name!r}")

    def __dir__(self) -> list[str]:
        return list(self)


def _record(pairs: list[tuple[str, object]]) -> Record:
    record = Record({_snake_case(name): value for name, value in pairs})
    # JSON has it as text, because it can exceed what a double holds.
    if "degeneracy" in record:
        record["degeneracy"] = int(str(record["degeneracy"]))
    return record


_encode = json.JSONEncoder(default=_plain, allow_nan=False).encode
_decode = json.JSONDecoder(object_pairs_hook=_record).decode


class Process:
    def __init__(self) -> None:
        self._owner = os.getpid()
        self._lock = threading.Lock()
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 (it lives as long as the process)
        pipe = subprocess.PIPE
        try:
            # In a session of its own, it does not get the Ctrl-C that is meant for Python.
            self._child = subprocess.Popen(
                [*_command(), "serve"],
                stdin=pipe,
                stdout=pipe,
                stderr=self._log,
                start_new_session=True,
            )
        except OSError as error:
            raise CommandNotFoundError(f"firefold cannot be started: {error}") from None
        if self._exchange(b"").get("protocol") != PROTOCOL_VERSION:
            self.stop()
            raise FirefoldError("this package and the command differ in age; install both anew")

    @property
    def is_usable(self) -> bool:
        """A forked process must not share its parent's pipes."""
        return self._owner == os.getpid() and self._child.poll() is None

    @property
    def is_busy(self) -> bool:
        return self._lock.locked()

    def ask(self, request: Fields) -> object:
        try:
            line = f"{_encode(request)}\n".encode()
        except ValueError as error:
            raise InputError(str(error)) from None
        with self._lock:
            answer = self._exchange(line)
        for message in cast("list[str]", answer["warnings"]):
            warnings.warn(message, FirefoldWarning, stacklevel=4)
        failure = cast("dict[str, str] | None", answer.get("error"))
        if failure:
            message = _OPTION_NAME.sub(lambda name: _snake_case(name[0]), failure["message"])
            raise (InputError if failure["kind"] == "input" else FirefoldError)(message)
        return answer["result"]

    def stop(self) -> None:
        """The end of its input makes the process cancel its jobs, on a coordinator too."""
        if self._owner != os.getpid():
            return
        try:
            with contextlib.suppress(subprocess.TimeoutExpired, OSError, ValueError):
                self._child.communicate(timeout=SECONDS_TO_CANCEL)
        finally:
            self._child.kill()
            self._child.wait()
            self._log.close()

    def _exchange(self, request: bytes) -> Fields:
        requests, answers = self._child.stdin, self._child.stdout
        line = b""
        try:
            if requests and answers and not requests.closed:
                requests.write(request)
                requests.flush()
                line = answers.readline()
        except OSError:
            pass
        except BaseException:
            # After Ctrl-C the answer would go to the next request, so that gets a new process.
            self.stop()
            raise
        if line.startswith(b"{") and line.endswith(b"\n"):
            return cast(Fields, _decode(line.decode()))
        last_words = ""
        if not self._log.closed:
            self._log.seek(0)
            last_words = self._log.read().decode(errors="replace").strip()[-500:]
        self.stop()
        raise FirefoldError(f"the firefold process has ended: {last_words or 'it was stopped'}")


_current: Process | None = None
_starting = threading.Lock()


def process() -> Process:
    global _current
    with _starting:
        if not (_current and _current.is_usable):
            _current = Process()
        return _current


@atexit.register
def stop() -> None:
    if _current:
        _current.stop()
