import json
import subprocess
from pathlib import Path

import pytest


class Command:
    """Runs `boxwin` in a folder of its own."""

    def __init__(self, folder):
        self.folder = folder

    def write(self, content, name="in.csv"):
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def run(self, *words, status=0, **settings):
        settings = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **settings}
        done = subprocess.run(
            ["boxwin", *map(str, words)], cwd=self.folder, text=True, timeout=60, **settings
        )
        assert done.returncode == status, done.stderr
        return done

    def series(self, *words):
        return json.loads(self.run(*words, "--json").stdout)["series"]

    def read(self, content, *flags):
        """The series of a file, unsmoothed."""
        return self.series("smooth", self.write(content), "-w", 1, *flags)

    def refusal(self, *words, status=1, **settings):
        done = self.run(*words, status=status, **settings)
        assert not done.stdout
        assert done.stderr.startswith("boxwin: ")
        return done.stderr

    def files(self):
        return sorted(path.name for path in self.folder.iterdir())


@pytest.fixture
def boxwin(tmp_path):
    return Command(tmp_path)


@pytest.fixture(scope="session")
def project():
    return Path(__file__).parent.parent


@pytest.fixture(scope="session")
def seattle(project):
    return project / "examples" / "seattle.csv"
