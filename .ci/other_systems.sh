# The stages of .ci/run for processors and systems that this machine is not.

arm64=$scratch/arm64

# Debian's ARM64 Python in a folder, and the engine for it, by the oldest GCC that we support.
stage_arm64_build() {
    debian_packages g++-11-aarch64-linux-gnu qemu-user mmdebstrap
    rm -rf "$arm64"
    mkdir "$arm64"
    local root=$arm64/root python=$arm64/root/usr/bin/python
    mmdebstrap --quiet --mode=chrootless --variant=extract --arch=arm64 --include=python3,libpython3-dev,libstdc++6 \
        bookworm "$root"
    # With -0 this script is sys.executable, so the processes that Python starts are emulated too.
    printf '#!/bin/sh\nexec qemu-aarch64 -cpu neoverse-n1 -L "%s" -0 "$0" "%s" "$@"\n' "$root" "${python}3.11" >"$python"
    chmod +x "$python"

    new_environment arm64/tools
    "$bin/python" tools/requirements.py build >"$arm64/build.txt"
    install --requirement "$arm64/build.txt" cmake ninja
    local packages=$root/usr/lib/python3/dist-packages
    "$bin/python" tools/requirements.py core >"$arm64/core.txt"
    install --target "$packages" --only-binary :all: --python-version 3.11 \
        --platform=manylinux_2_{17..36}_aarch64 --platform manylinux2014_aarch64 \
        --requirement "$arm64/core.txt" "${core_test_tools[@]}"

    "$bin/cmake" -S . -B "$arm64/build" -G Ninja --log-level WARNING -DCMAKE_MAKE_PROGRAM="$bin/ninja" \
        -DCMAKE_BUILD_TYPE=Release -DSEQDIV_WERROR=ON -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
        -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++-11 -DCMAKE_CXX_FLAGS="-Wno-psabi -idirafter $root/usr/include" \
        -DPython_EXECUTABLE="$python" -DPython_INCLUDE_DIR="$root/usr/include/python3.11" \
        -Dnanobind_DIR="$("$bin/python" -m nanobind --cmake_dir)"
    "$bin/cmake" --build "$arm64/build" -- --quiet
    mkdir "$packages/seqdiv"
    tar -C src/seqdiv --exclude '*.so' -c . | tar -C "$packages/seqdiv" -x
    "$bin/cmake" --install "$arm64/build" --prefix "$packages"
}

# Emulation shows results, and nothing about speed. It is so slow that each test gets a share of its cases.
stage_arm64() {
    local python=$arm64/root/usr/bin/python
    "$python" tests/smoke.py "$SEQDIV_DATA/ml-latest-small" | grep "with the neon loops"
    for code in neon portable; do
        SEQDIV_SIMD=$code "$python" -m pytest -q tests/core/test_loops.py
    done
    # QEMU 7.2 aborts when a forked child starts a thread. The fuzz test is one long case.
    "$python" -m pytest -q -n 2 --every 13 -k "not fork and not fuzz" "${engine_tests[@]}"
}

stage_windows_integers() {
    dev "$scratch/dev/engine" "$scratch/dev/test.txt"
    SEQDIV_DATA=$scratch/no-data "$scratch/dev/bin/python" -m pytest -q -n 2 -p tests.windows_integers --every 7 \
        "${engine_tests[@]}" tests/{cli,comparison,fitting,labels,paper,records,search,tables}
}

# Compiles every file of the engine, with Zig's headers for those systems. Nothing is linked or run.
stage_macos_windows() {
    new_environment cross "$(find_python 3.12)"
    "$bin/python" tools/requirements.py build >"$scratch/cross/build.txt"
    install --requirement "$scratch/cross/build.txt"
    install "$(PYTHONPATH=tools "$bin/python" -Bc 'import backend; print(backend.ZIG)')"
    # Python's headers are the same everywhere, but for pyconfig.h.
    local headers=$scratch/cross/headers
    cp -r "$("$bin/python" -c 'import sysconfig; print(sysconfig.get_path("include"))')" "$headers"
    cp .ci/pyconfig.h "$headers"
    local zig
    zig=$("$bin/python" -c 'import ziglang; print(ziglang.__path__[0])')/zig
    local flags=(-std=c++20 -O0 -g0 -fno-sanitize=all -Werror -Wall -Wextra -Wpedantic -Wshadow
        -Wno-missing-field-initializers -Wno-unused-command-line-argument -DPy_LIMITED_API=0x030C0000
        -Iengine -isystem "$headers" -isystem "$("$bin/python" -m nanobind --include_dir)")
    export ZIG_GLOBAL_CACHE_DIR=$scratch/cross/cache ZIG_LOCAL_CACHE_DIR=$scratch/cross/cache
    compile() { xargs -P 2 -I FILE sh -c '"$@" -o "$0/$$.o"' "$scratch/cross" "$zig" c++ "${flags[@]}" "$@" -c FILE; }

    find engine -name '*.cpp' | compile -target aarch64-macos.13.3
    local windows=(-target x86_64-windows-gnu -DSEQDIV_X86)
    find engine -name '*.cpp' ! -name 'avx*' | compile "${windows[@]}"
    echo engine/loops/avx2.cpp | compile "${windows[@]}" -mcpu=x86_64_v3
    echo engine/loops/avx512.cpp | compile "${windows[@]}" -mcpu=x86_64_v4
}
