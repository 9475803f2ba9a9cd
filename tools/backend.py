"""The build backend: scikit-build-core, with Zig's C++ compiler from PyPI where the machine has no other."""

import os
import platform
import shlex
import shutil
import sys
import sysconfig
import tempfile
from pathlib import Path

from scikit_build_core import build
from scikit_build_core.build import *  # noqa: F403  (the hooks that need no compiler)

ZIG = "ziglang>=0.17,<0.18"
ZIG_MACHINES = ("x86_64", "aarch64")
# Zig would otherwise build for this very processor, and the result could not be moved to another.
ZIG_TOOLS = {"CXX_COMPILER": "c++ -mcpu=baseline", "AR": "ar", "RANLIB": "ranlib"}


def needs_zig():
    """Stops with one line where something is missing that PyPI cannot supply."""
    if sys.platform == "win32":  # Visual Studio is not on the path; CMake finds it, or says so
        return False
    if not Path(sysconfig.get_path("include"), "Python.h").is_file():
        raise SystemExit("seqdiv needs Python's C headers: install python3-dev, or python3-devel.")
    if os.environ.get("CXX") or any(map(shutil.which, ("c++", "g++", "clang++"))):
        return False
    if sys.platform != "linux" or platform.machine() not in ZIG_MACHINES:
        raise SystemExit("seqdiv needs a C++20 compiler: install g++ or clang++.")
    return True


def use_zig(folder):
    """Point CMake at scripts in `folder` that run Zig's tools. Each hook runs in a process of its own."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, command in ZIG_TOOLS.items():
        script = folder / name
        script.write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -m ziglang {command} "$@"\n')
        script.chmod(0o755)
    os.environ["ZIG_GLOBAL_CACHE_DIR"] = str(folder / "cache")
    return {f"cmake.define.CMAKE_{name}": str(folder / name) for name in ZIG_TOOLS}


def with_a_compiler(hook):
    def wrapped(wheel_directory, config_settings=None, metadata_directory=None):
        settings = dict(config_settings or {})
        with tempfile.TemporaryDirectory() as temporary:
            if needs_zig():  # a build folder that is kept remembers where its compiler is
                settings |= use_zig(Path(settings.get("build-dir", temporary), "zig").resolve())
            return hook(wheel_directory, settings, metadata_directory)

    return wrapped


build_wheel = with_a_compiler(build.build_wheel)
build_editable = with_a_compiler(build.build_editable)


def get_requires_for_build_wheel(config_settings=None):
    return ([ZIG] if needs_zig() else []) + build.get_requires_for_build_wheel(config_settings)


def get_requires_for_build_editable(config_settings=None):
    return ([ZIG] if needs_zig() else []) + build.get_requires_for_build_editable(config_settings)


if __name__ == "__main__":  # for the Makefile, which keeps the build tools in its environment
    print(*get_requires_for_build_editable())
