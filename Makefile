# Every target makes its own environment in .venv. The README has the same steps without make.

PYTHON ?= python3
BIN := .venv/bin
BIOME := npx --yes @biomejs/biome@2.6.11
TSC := npx --yes --package typescript@7.1.2 tsc

.PHONY: run test test-quick lint format docs bench bench-ranges bench-suggestions bench-app screenshot

run: .venv/.has-app
	$(BIN)/noisygate app

test: .venv/.has-test
	$(BIN)/pytest --numprocesses 2 --dist worksteal

test-quick: .venv/.has-test
	$(BIN)/pytest --numprocesses 2 --dist worksteal --ignore tests/browser -m "not slow"

lint: .venv/.has-test .venv/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIOME) ci --error-on-warnings
	$(TSC)

format: .venv/.has-lint
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .
	$(BIOME) check --write

docs: .venv/.has-docs
	$(BIN)/zensical build --clean --strict

bench: .venv/.has-test
	$(BIN)/python -m benchmarks.inference
	$(BIN)/python -m benchmarks.command_line
	$(BIN)/python -m benchmarks.comparing

bench-ranges: .venv/.has-test
	$(BIN)/python -m benchmarks.ranges

bench-suggestions: .venv/.has-test
	$(BIN)/python -m benchmarks.suggestions
	$(BIN)/python -m benchmarks.verdicts

bench-app: .venv/.has-test
	$(BIN)/python -m benchmarks.browser

screenshot: .venv/.has-test
	$(BIN)/python -m tests.browser.screenshot

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.has-app: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -r requirements.txt
	touch $@

.venv/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
