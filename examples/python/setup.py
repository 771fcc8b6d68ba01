"""Builds the C++ library with CMake, and puts it into the package."""

from __future__ import annotations

import os
import re
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.sdist import sdist

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:  # Before setuptools 70.1.
    from wheel.bdist_wheel import bdist_wheel

HERE = Path(__file__).resolve().parent
# A source distribution carries a copy of the core. A checkout has it two folders up.
CORE = HERE / "core" if (HERE / "core").is_dir() else HERE.parent.parent


def version() -> str:
    header = (CORE / "include/sureband/common.h").read_text(encoding="utf-8")
    return ".".join(re.findall(r"^#define SUREBAND_VERSION_[A-Z]+ (\d+)$", header, re.MULTILINE))


def cmake(*arguments: str | Path) -> None:
    if shutil.which("cmake") is None:
        raise SystemExit("sureband needs CMake, a C++ compiler and Highway (cmake g++ libhwy-dev)")
    subprocess.run(["cmake", *arguments], check=True)


class BuildLibrary(build_ext):  # type: ignore[misc]
    def get_ext_filename(self, name: str) -> str:
        return os.path.join(*name.split(".")) + ".so"

    def build_extension(self, extension: Extension) -> None:
        package = Path(self.get_ext_fullpath(extension.name)).resolve().parent
        options = shlex.split(os.environ.get("CMAKE_ARGS", ""))
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(os.cpu_count() or 1)
        with tempfile.TemporaryDirectory() as build:
            cmake("-S", HERE, "-B", build, f"-DSUREBAND_CORE={CORE}", *options)
            cmake("--build", build, "--parallel", jobs)
            cmake("--install", build, "--prefix", package, "--strip")


class WheelForAnyPython(bdist_wheel):  # type: ignore[misc]
    """The library is loaded by ctypes, so it is tied to the machine and not to the interpreter."""

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


class SourceWithCore(sdist):  # type: ignore[misc]
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, [*files, "CMakeLists.txt"])
        for folder in ("include", "port", "src", "toolchains/cmake"):
            shutil.copytree(CORE / folder, Path(base_dir, "core", folder))
        shutil.copy(CORE / "CMakeLists.txt", Path(base_dir, "core"))


setup(
    version=version(),
    ext_modules=[Extension("sureband.libsureband", sources=[])],
    cmdclass={"build_ext": BuildLibrary, "bdist_wheel": WheelForAnyPython, "sdist": SourceWithCore},
)
