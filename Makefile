PYTHON ?= python3
BIN := .venv/bin
# Numba's cache starts empty, so that compilation is tested too.
CLEAN_CACHE = cache=$$(mktemp -d) && trap 'rm -rf "$$cache"' EXIT && export NUMBA_CACHE_DIR="$$cache"

.PHONY: demo test lint fuzz bench

demo: .venv/core
	$(BIN)/seqdiv rank examples/films.csv -k 10

test: .venv/dev
	$(CLEAN_CACHE) && $(BIN)/python -m pytest -n 2 --dist loadfile

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

FUZZ_ROUNDS ?= 50000
fuzz: .venv/dev
	$(CLEAN_CACHE) && NUMBA_BOUNDSCHECK=1 FUZZ_ROUNDS=$(FUZZ_ROUNDS) $(BIN)/python -m pytest tests/core/test_fuzz.py

bench: .venv/dev
	$(BIN)/python -m benchmarks

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/core: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e .
	touch $@

.venv/dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e ".[dev]"
	touch $@ .venv/core
