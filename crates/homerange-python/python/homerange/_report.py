"""The report as an object that a notebook shows."""

from __future__ import annotations

import html
import os
from dataclasses import dataclass, field
from pathlib import Path

from .errors import ArgumentError


@dataclass(frozen=True)
class Report:
    """A page of maps, tables and charts that works offline. A notebook shows it."""

    html: str = field(repr=False)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write it to a file whose name ends in .html."""
        if Path(path).suffix.lower() not in (".html", ".htm"):
            raise ArgumentError(f"path={os.fspath(path)!r} must end in .html")
        Path(path).write_text(self.html, encoding="utf-8")

    def _repr_html_(self) -> str:
        # In a frame of its own, its style and script leave the notebook alone.
        return (
            f'<div><iframe sandbox="allow-scripts" srcdoc="{html.escape(self.html)}" '
            'title="Home ranges" style="width:100%;height:800px;border:0"></iframe></div>'
        )
