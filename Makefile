PYTHON ?= python3
BIN := .venv/bin

C_FILES := $(shell find gen -name '*.h' -o -name '*.c' -o -name '*.cu')

.PHONY: demo test test-targets lint format docs gallery generate

demo: .venv/user
	$(BIN)/squirm run examples/pusher.toml --out out --overwrite

test: .venv/dev
	$(BIN)/pytest -n auto --dist worksteal -m "not targets"

# Other targets, compilers and installs, many ranks, and the longer runs.
test-targets: .venv/dev
	$(BIN)/pytest -n auto --dist worksteal -m targets

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/clang-format --dry-run --Werror $(C_FILES)
	$(BIN)/mypy
	$(BIN)/lint-imports

format: .venv/dev
	$(BIN)/ruff format .
	$(BIN)/clang-format -i $(C_FILES)

docs: .venv/dev
	$(BIN)/mkdocs build --strict

# Runs every example again, for the pictures in docs/gallery/.
gallery: .venv/dev
	$(BIN)/python docs/tools/draw_gallery.py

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
