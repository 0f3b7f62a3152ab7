"""A line of progress on standard error."""

from __future__ import annotations

import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

#: Work that ends sooner, in seconds, shows nothing.
_PATIENCE = 1.0


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


@contextmanager
def shown(progress: Any) -> Iterator[Callable[[str], None] | None]:
    """The function that the native module gives its status to, many times a second."""
    if progress is False or (progress is None and not _is_watched()):
        yield None
        return
    start, last, width = time.monotonic(), "", 0

    def draw(line: str) -> None:
        nonlocal width
        # An animal's name must not move the cursor.
        line = "".join(c if c.isprintable() else " " for c in line)
        line = line[: shutil.get_terminal_size().columns - 1]
        print(f"\r{line:{width}}\r", end="", file=sys.stderr, flush=True)
        width = len(line)

    def show(line: str) -> None:
        nonlocal last
        if line != last and (callable(progress) or time.monotonic() - start > _PATIENCE):
            last = line
            (progress if callable(progress) else draw)(line)

    try:
        yield show
    finally:
        if width:
            draw("")
