PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint wheel bench docs

demo: .venv/installed
	@$(BIN)/premcalc quote examples/husband-first.yaml

test: .venv/installed-dev
	$(BIN)/pytest -q -n auto --dist loadfile --no-loadscope-reorder

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Install a built wheel by itself, and use its examples, table, page template and catalogue away from the checkout.
wheel: .venv/installed-dev
	rm -rf dist && $(BIN)/python -m build --quiet
	scratch=$$(mktemp -d) && trap 'rm -rf "$$scratch"' EXIT && $(PYTHON) -m venv "$$scratch" \
	  && "$$scratch/bin/pip" install --quiet dist/*.whl && cd "$$scratch" \
	  && bin/premcalc new --like husband-first >/dev/null \
	  && bin/premcalc quote husband-first.yaml -o quote.html && grep -q 1,880,758 quote.html \
	  && bin/premcalc quote husband-first.yaml --lang id -o quote.docx

bench: .venv/installed-bench
	$(BIN)/python benchmarks/speed.py

docs: .venv/installed
	$(BIN)/python docs/remake.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable ".[$*]"
	@touch $@ .venv/installed
