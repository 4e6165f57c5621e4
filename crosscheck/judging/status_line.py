"""The progress of a long check, as one line in a terminal or a notebook."""

import shutil
import sys
import time
from types import TracebackType
from typing import Any

_QUIET_SECONDS, _REFRESH_SECONDS = 2.0, 0.2


class StatusLine:
    """It stays silent during a short check, and wherever nobody is watching."""

    def __init__(self, label: str, points: int) -> None:
        self._label, self._points, self._done, self._trials = label, points, 0, 0
        self._started, self._waiting = time.monotonic(), list[str]()
        self._due = self._started + _QUIET_SECONDS
        shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
        self._in_notebook = hasattr(shell, "kernel")
        self._is_watched = self._in_notebook or bool(sys.stderr and sys.stderr.isatty())
        self._shown: Any = None
        """The notebook's handle of the line, or its text in the terminal."""

    def __enter__(self) -> "StatusLine":
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        if self._shown:
            self._show("")

    def drawn(self, trials: int, planned: int) -> None:
        self._trials += trials
        if not self._is_watched or (now := time.monotonic()) < self._due:
            return
        self._due = now + _REFRESH_SECONDS
        while self._waiting:
            self._show("")
            print(self._waiting.pop(), file=sys.stderr, flush=True)
        counts = f"{self._done} of {self._points} points done, {self._trials:,} trials, {now - self._started:.0f} s"
        self._show(f"{self._label}: {counts}")

    def finished(self, news: str = "") -> None:
        """Count a point. Its `news` is printed if the check goes on for long enough to show anything."""
        self._done += 1
        self._waiting += [news] * bool(news)

    def _show(self, text: str) -> None:
        if not self._in_notebook:
            text = text[: shutil.get_terminal_size().columns - 1]
            print(f"\r{' ' * len(self._shown or '')}\r{text}", end="", file=sys.stderr, flush=True)
            self._shown = text
        elif self._shown:
            self._shown.update({"text/plain": text}, raw=True)
        else:
            self._shown = sys.modules["IPython"].display.display({"text/plain": text}, raw=True, display_id=True)
