PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
BUILD := $(abspath $(VENV))/build
ENGINE := $(shell find engine -name '*.cpp' -o -name '*.h')
INSTALL := $(BIN)/python -m pip install --quiet --no-compile --disable-pip-version-check
# pip compiles no bytecode here, so Python must be free to keep what it compiles on first use.
unexport PYTHONDONTWRITEBYTECODE
PYTEST := $(BIN)/python -m pytest -n 2 --dist loadfile

# What each target needs, by the names in tools/requirements.py.
NEEDS_demo := core
NEEDS_test := core report test
NEEDS_test-all := core extras test-all models
NEEDS_lint := core extras lint

.PHONY: demo test test-all lint tidy fuzz bench

demo: $(VENV)/engine $(VENV)/demo.txt
	$(BIN)/seqdiv rank examples/films.csv -k 10 --format table

test: $(VENV)/engine $(VENV)/test.txt
	$(PYTEST)

test-all: $(VENV)/engine $(VENV)/test-all.txt
	$(PYTEST)

lint: $(VENV)/engine $(VENV)/lint.txt
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	@$(BIN)/clang-format --dry-run --Werror $(ENGINE)

tidy: $(VENV)/engine $(VENV)/lint.txt
	@echo $(filter %.cpp,$(ENGINE)) | xargs -n 1 -P 2 $(BIN)/clang-tidy --quiet -p "$(BUILD)"

fuzz: $(VENV)/engine $(VENV)/test.txt
	SEQDIV_FUZZ=25 $(BIN)/python -m pytest -n 2 -k "fuzz or damaged"

bench: $(VENV)/engine $(VENV)/test-all.txt
	$(BIN)/python -m benchmarks

# Two pips must not write to one environment at once.
.NOTPARALLEL:

$(VENV)/created:
	$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("seqdiv needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	touch $@

# Each of these files lists what has been installed for one target.
$(VENV)/%.txt: pyproject.toml | $(VENV)/created
	$(BIN)/python tools/requirements.py $(NEEDS_$*) > $@.part
	$(INSTALL) -r $@.part
	mv $@.part $@

# The backend adds CMake, Ninja and Zig where the machine lacks them.
$(VENV)/build.txt: pyproject.toml | $(VENV)/created
	$(BIN)/python tools/requirements.py build > $@.part
	$(INSTALL) "pip>=23.1" -r $@.part
	$(BIN)/python tools/backend.py >> $@.part
	$(INSTALL) -r $@.part
	mv $@.part $@

# The build tools and the build folder are kept, so that an edit recompiles only what it touches.
# Only seqdiv is built that way: other packages need build tools of their own.
$(VENV)/engine: $(VENV)/build.txt CMakeLists.txt $(ENGINE)
	PATH="$(abspath $(BIN)):$$PATH" $(INSTALL) --no-deps --no-build-isolation --editable . \
		--config-settings build-dir="$(BUILD)" --config-settings cmake.define.CMAKE_EXPORT_COMPILE_COMMANDS=ON
	touch $@
