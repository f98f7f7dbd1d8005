"""Each way to install, from a copy of the project and into a place of its own."""

import os
import re
import shutil
import subprocess
import sys

import pytest

MAIN_JOB = "import boxwin; print(boxwin.smooth([0, 3, 0, 3, 0, 3, 0, 3], criterion='paper')[3])"


@pytest.fixture
def run(tmp_path):
    # Builds below this folder share ccache's objects with the checkout's own.
    env = {**os.environ, "TMPDIR": str(tmp_path), "CCACHE_BASEDIR": str(tmp_path), "CXX": "c++"}
    env.pop("PYTHONPATH", None)
    env.pop("BOXWIN_DOWNLOADS", None)

    def run(*words, cwd=tmp_path):
        done = subprocess.run(
            list(map(str, words)), cwd=cwd, env=env, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
        return done.stdout

    return run


@pytest.fixture
def source(project, tmp_path, run):
    """A repository with the working tree as its one commit."""
    copy = tmp_path / "boxwin"
    shutil.copytree(project, copy, ignore=shutil.ignore_patterns(".git", "build", "dist"))
    run("git", "init", "-b", "main", cwd=copy)
    run("git", "add", ".", cwd=copy)
    run(
        "git", "-c", "user.name=test", "-c", "user.email=test@test", "commit", "-m", "All", cwd=copy
    )
    return copy


@pytest.fixture
def install_and_use(run, tmp_path, project):
    def install_and_use(requirement):
        venv = tmp_path / "venv"
        run(sys.executable, "-m", "venv", "--without-pip", venv)
        run(sys.executable, "-m", "pip", "--python", venv, "install", "--no-compile", requirement)
        assert run(venv / "bin/python", "-c", MAIN_JOB) == "1.0\n"
        table = run(venv / "bin/boxwin", "smooth", project / "examples/seattle.csv", "-c", "wind")
        assert table.splitlines()[0].endswith(",smooth_wind")
        assert list(venv.glob("lib/*/site-packages/boxwin/py.typed"))
        return venv

    return install_and_use


def build_and_use_example(run, source, folder, *options):
    run("cmake", "-S", source / "examples/cpp", "-B", folder, *options)
    run("cmake", "--build", folder, "-j", os.cpu_count())
    errors = dict(re.findall(r"error (.*) ([\d.]+)", run(folder / "denoise")))
    assert (
        float(errors["of the mean"]) < float(errors["of a median of 21"]) < float(errors["before"])
    )


def test_pip_from_git(source, install_and_use):
    install_and_use(f"git+{source.as_uri()}")


def test_pip_from_the_source_distribution(source, run, install_and_use, tmp_path):
    run(sys.executable, "-m", "build", "--sdist", "--no-isolation", "--outdir", tmp_path, source)
    (archive,) = tmp_path.glob("*.tar.gz")
    install_and_use(archive)


def test_find_package(source, run, tmp_path):
    build, prefix = source / "build/release", tmp_path / "prefix"
    run("cmake", "-S", source, "-B", build, "-G", "Ninja")
    run("cmake", "--build", build)
    run("cmake", "--install", build, "--prefix", prefix)
    assert run(prefix / "bin/boxwin", "--version").startswith("boxwin ")
    build_and_use_example(run, source, tmp_path / "user", f"-DCMAKE_PREFIX_PATH={prefix}")


def test_fetch_content(source, run):
    # Taken in place and built by Make two folders down, the library's objects are in the cache.
    options = [f"-DBOXWIN_URL={source.as_uri()}", f"-DFETCHCONTENT_SOURCE_DIR_BOXWIN={source}"]
    options += [f"-DFETCHCONTENT_BASE_DIR={source}/build", "-G", "Unix Makefiles"]
    build_and_use_example(
        run, source, source / "build/user", "-DCMAKE_BUILD_TYPE=Release", *options
    )
