PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint generate

demo: .venv/user
	$(BIN)/squirm run examples/pusher.toml --out out --overwrite

test: .venv/dev
	$(BIN)/pytest -n auto --dist worksteal

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

generate: .venv/dev
	$(BIN)/python -m gen

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/user: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@ .venv/user
