"""A hook for Hatchling. It packs the hand-out into a wheel or a source archive, and no other data."""

import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Handout(BuildHookInterface):
    scratch: Path | None = None

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":  # which reads the checkout itself
            return
        sys.path.insert(0, self.root)
        from helpers import _handout

        files = _handout.files(Path(self.root))
        self.scratch = Path(tempfile.mkdtemp())
        inside = "helpers/notebooks" if self.target_name == "wheel" else "notebooks"
        for name, data in files.items():
            (self.scratch / name).parent.mkdir(parents=True, exist_ok=True)
            (self.scratch / name).write_bytes(data)
            build_data["force_include"][str(self.scratch / name)] = f"{inside}/{name}"
        if self.target_name == "sdist":  # Hatchling adds this page by itself, as one of the licences
            del build_data["force_include"][str(self.scratch / "data/README.md")]

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if self.scratch:
            shutil.rmtree(self.scratch)
