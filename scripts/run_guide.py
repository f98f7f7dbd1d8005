"""Run the guide's commands. As a script, write their output into it and redraw its pictures."""

import re
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

PROJECT = Path(__file__).parent.parent
GUIDE = PROJECT / "docs/guide.md"


def with_outputs(folder: Path) -> str:
    """Return the guide with what each command prints when it runs in this empty folder."""
    (folder / "examples").symlink_to(PROJECT / "examples")

    def run(block: re.Match[str]) -> str:
        done = subprocess.run(
            shlex.split(block[1]), cwd=folder, check=True, capture_output=True, text=True
        )
        return f"```console\n$ {block[1]}\n{done.stderr}```"

    return re.sub(r"```console\n\$ ([^\n]*)\n.*?```", run, GUIDE.read_text(), flags=re.DOTALL)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        GUIDE.write_text(with_outputs(Path(scratch)))
        for picture in Path(scratch).glob("*.svg"):
            shutil.copy(picture, GUIDE.parent)
