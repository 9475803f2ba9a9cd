"""The build backend: scikit-build-core, with Zig's C++ compiler from PyPI where no other is new enough."""

import os
import platform
import shlex
import shutil
import subprocess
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

LEAST = "GCC 11 or Clang 13"
# A name or a version string says little: `c++` may be anything, and Clang borrows GCC's library.
PROBE = """
#include <version>
#if defined(__cpp_lib_ranges) && (defined(__clang__) ? __clang_major__ >= 13 : __GNUC__ >= 11)
#if !defined(_GLIBCXX_RELEASE) || _GLIBCXX_RELEASE >= 11
new_enough
#endif
#endif
"""


def is_new_enough(compiler):
    command = [*shlex.split(compiler), "-std=c++20", "-E", "-x", "c++", "-"]
    try:
        done = subprocess.run(command, input=PROBE.encode(), capture_output=True)
    except OSError:
        return False
    return done.returncode == 0 and b"new_enough" in done.stdout


def find_compiler():
    """The first compiler that is new enough, or None for Zig's. Stops where PyPI cannot supply the lack."""
    if not Path(sysconfig.get_path("include"), "Python.h").is_file():
        raise SystemExit("seqdiv needs Python's C headers: install python3-dev, or python3-devel.")
    for compiler in filter(None, [os.environ.get("CXX"), *filter(shutil.which, ("c++", "g++", "clang++"))]):
        if is_new_enough(compiler):
            return compiler
        print(f"Not using {compiler}: seqdiv needs at least {LEAST}.", file=sys.stderr)
    if sys.platform != "linux" or platform.machine() not in ZIG_MACHINES:
        raise SystemExit(f"seqdiv needs a C++20 compiler: install at least {LEAST}, or Xcode 15 on macOS.")
    return None


def needs_zig():
    # Visual Studio is not on the path; CMake finds it, or says so.
    return sys.platform != "win32" and find_compiler() is None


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
        if sys.platform == "win32":
            return hook(wheel_directory, settings, metadata_directory)
        with tempfile.TemporaryDirectory() as temporary:
            if compiler := find_compiler():
                os.environ["CXX"] = compiler
            else:  # a build folder that is kept remembers where its compiler is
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
    print(*get_requires_for_build_editable(), sep="\n")
