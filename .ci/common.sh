# What the stages of .ci/run share.

core_test_tools=(pytest pytest-xdist hypothesis pandas)
vector_tests=(tests/core/test_{items,loops,methods,recorded}.py)
# Those that neither watch the clock nor measure memory, for builds that run slowly.
engine_tests=(tests/core --ignore tests/core/test_process.py --ignore tests/core/test_real_data.py)

fail() {
    echo "$1" >&2
    exit 1
}

# Stages may run side by side, and apt may not.
debian_packages() (
    flock 9
    missing=()
    for package; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
    done
    if ((${#missing[@]})); then
        apt-get update -qq
        DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
    fi
) 9>"$scratch/apt.lock"

# find_python VERSION: one on the path, or else one of pyenv's, whose shims refuse versions that are not active
find_python() {
    local python
    for python in "python$1" "${PYENV_ROOT:-$HOME/.pyenv}/versions/$1".*/bin/python; do
        if "$python" -c 'import sys, ensurepip; print(sys.executable)' 2>/dev/null; then return; fi
    done
    fail "Python $1 is needed, on the path or in pyenv."
}

# new_environment NAME [PYTHON]: sets `bin` to its programs
new_environment() {
    "${2-python3}" -m venv --clear "$scratch/$1"
    bin=$scratch/$1/bin
}

install() { "$bin/pip" install --quiet --no-compile "$@"; }

# What the engine should pick, by the kernel's account of this processor.
best_vector_code() {
    if [[ $(uname -m) == aarch64 ]]; then
        echo neon
    elif grep -qw avx512bw /proc/cpuinfo; then
        echo avx512
    elif grep -qw avx2 /proc/cpuinfo; then
        echo avx2
    else
        echo portable
    fi
}

# The package in `bin` re-ranks MovieLens from outside the checkout, in Python and with the command.
check_installation() (
    cd "$scratch"
    films=$SEQDIV_DATA/ml-latest-small
    "$bin/python" "$project/tests/smoke.py" "$films" | grep "with the $(best_vector_code) loops"
    "$bin/seqdiv" rank "$films/ratings.csv" --items "$films/movies.csv" -k 10 >films.csv
    (($(wc -l <films.csv) == 610 * 10 + 1)) || fail "Not every user got ten films."
)
