PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
BUILD := $(abspath $(VENV))/build
ENGINE := $(shell find engine -name '*.cpp' -o -name '*.h')
INSTALL := $(BIN)/python -m pip install --quiet --no-compile
# The build tools and the build folder are kept, so that an edit recompiles only what it touches.
EDITABLE := $(INSTALL) --no-build-isolation --config-settings build-dir="$(BUILD)" \
	--config-settings cmake.define.CMAKE_EXPORT_COMPILE_COMMANDS=ON --editable
BUILD_REQUIRES := import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["build-system"]["requires"])

.PHONY: demo test lint tidy fuzz bench

demo: $(VENV)/core
	$(BIN)/seqdiv rank examples/films.csv -k 10

test: $(VENV)/dev
	$(BIN)/python -m pytest -n 2 --dist loadfile

lint: $(VENV)/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	@$(BIN)/clang-format --dry-run --Werror $(ENGINE)

tidy: $(VENV)/dev
	@echo $(filter %.cpp,$(ENGINE)) | xargs -n 1 -P 2 $(BIN)/clang-tidy --quiet -p "$(BUILD)"

fuzz: $(VENV)/dev
	SEQDIV_FUZZ=25 $(BIN)/python -m pytest -n 2 -k "fuzz or damaged"

bench: $(VENV)/dev
	$(BIN)/python -m benchmarks

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/tools: pyproject.toml | $(BIN)/python
	$(INSTALL) "pip>=23.1" $$($(BIN)/python -c '$(BUILD_REQUIRES)')
	missing=$$($(BIN)/python tools/backend.py) && $(INSTALL) pip $$missing
	touch $@

$(VENV)/core $(VENV)/dev: export PATH := $(abspath $(BIN)):$(PATH)

$(VENV)/core: $(VENV)/tools CMakeLists.txt $(ENGINE)
	$(EDITABLE) .
	touch $@

$(VENV)/dev: $(VENV)/tools CMakeLists.txt $(ENGINE)
	$(EDITABLE) ".[dev]"
	touch $@ $(VENV)/core
