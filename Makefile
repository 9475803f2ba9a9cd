PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# Numba's cache starts empty, so that compilation is tested too.
CLEAN_CACHE = cache=$$(mktemp -d) && trap 'rm -rf "$$cache"' EXIT && export NUMBA_CACHE_DIR="$$cache"

.PHONY: demo test lint fuzz bench

demo: $(VENV)/core
	$(BIN)/seqdiv rank examples/films.csv -k 10

test: $(VENV)/dev
	$(CLEAN_CACHE) && $(BIN)/python -m pytest -n 2 --dist loadfile

lint: $(VENV)/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

fuzz: $(VENV)/dev
	$(CLEAN_CACHE) && NUMBA_BOUNDSCHECK=1 SEQDIV_FUZZ=25 $(BIN)/python -m pytest -n 2 -k "fuzz or damaged"

bench: $(VENV)/dev
	$(BIN)/python -m benchmarks

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/core: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile -e .
	touch $@

$(VENV)/dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile -e ".[dev]"
	touch $@ $(VENV)/core
