PYTHON ?= python3
VENV ?= .venv
SECONDS ?= 300

.PHONY: paper test docs fuzz compatibility benchmark

$(VENV)/bin/python:
	$(PYTHON) -m venv $(VENV)

paper: | $(VENV)/bin/python
	$(VENV)/bin/python -m pip install --quiet --editable .
	$(VENV)/bin/cflp-verify paper

test: | $(VENV)/bin/python
	$(VENV)/bin/python -m pip install --quiet --editable ".[test]"
	$(VENV)/bin/python -m pytest -n auto --dist worksteal -rfEs

docs: | $(VENV)/bin/python
	$(VENV)/bin/python -m pip install --quiet --editable ".[docs]"
	$(VENV)/bin/python -m mkdocs build --strict

fuzz: | $(VENV)/bin/python
	$(VENV)/bin/python -m pip install --quiet --editable ".[test]"
	$(VENV)/bin/python -m fuzz --seconds $(SECONDS)

compatibility:
	.ci/compatibility $(PYTHONS)

benchmark: | $(VENV)/bin/python
	$(VENV)/bin/python -m pip install --quiet --editable ".[benchmark]"
	$(VENV)/bin/python benchmarks/run.py
