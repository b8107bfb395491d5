PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
HAS_PANGO := $(BIN)/python -m assess.reporting.formats.pango
# Debian packs it apart, and WeasyPrint warns without it.
HAS_SUBSETTER := { ! command -v dpkg || dpkg -s libharfbuzz-subset0; }
STOCKS := langostino_uan langostino_uas
PINS ?= --constraint constraints.txt

.PHONY: pdf report test test-latest lint docs benchmark pango bytecode

pdf: pango
	$(BIN)/assess report --stock sardina_austral --year 2014

# Sardina and caballa are always fitted.
# Langostino is with ASSESS_REFERENCE_DATA or loaded inputs, and comes from print otherwise.
report: pango
	@set -e; for stock in $(STOCKS); do \
		if [ -n "$$ASSESS_REFERENCE_DATA" ]; then \
			$(BIN)/assess ingest "$$ASSESS_REFERENCE_DATA/admb/$${stock}_2018/input" --stock $$stock --year 2018; \
		fi; \
		$(BIN)/assess report --stock $$stock --year 2018; \
	done
	$(BIN)/assess report --stock sardina_austral --year 2014
	$(BIN)/assess report --stock caballa_sur --year 2010

# The test workers fill the cores, so more threads would only wait for each other.
test: lint pango bytecode
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadgroup

# With the newest version of every package, as a plain install gets them. PYTHON may name a newer Python.
test-latest:
	rm -rf .venv-latest
	$(MAKE) test VENV=.venv-latest PINS=

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/installed
	$(BIN)/typer assess.cli utils docs --name assess --title "Command reference" --output docs/reference/commands.md
	@if [ -n "$$ASSESS_REFERENCE_DATA" ]; then $(BIN)/python docs/write_verification.py "$$ASSESS_REFERENCE_DATA"; fi

benchmark: $(VENV)/installed-dev pango bytecode
	$(BIN)/python benchmarks/commands.py
	$(BIN)/python benchmarks/against_release.py
	$(BIN)/python -m benchmarks.slips --workers 2
	$(BIN)/python benchmarks/ingest.py
	$(BIN)/python benchmarks/messy_workbooks.py --workers 2
	$(BIN)/python benchmarks/kills.py
	$(BIN)/python benchmarks/gradient_scaling.py
	$(BIN)/python benchmarks/self_test.py
	$(BIN)/python benchmarks/production_self_test.py
	$(BIN)/python benchmarks/risk.py
	$(BIN)/python benchmarks/catch_options.py
	$(BIN)/python benchmarks/cpue.py
	$(BIN)/python benchmarks/eggs.py
	$(BIN)/python benchmarks/eggs_self_test.py
	$(BIN)/python benchmarks/mse_fits.py
	$(BIN)/python benchmarks/mse.py
	$(BIN)/python benchmarks/against_tmb.py

# As an ordinary install has it, also where Python is told not to write any.
bytecode: $(VENV)/installed
	@$(BIN)/python -m compileall -q src

pango: $(VENV)/installed
	@{ $(HAS_PANGO) && $(HAS_SUBSETTER); } >/dev/null 2>&1 || { sh scripts/system_packages.sh pango; $(HAS_PANGO); }

$(VENV)/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "assess needs Python 3.11 or later: make PYTHON=python3.11")'
	@$(PYTHON) -c 'import ensurepip' 2>/dev/null || sh scripts/system_packages.sh venv || true
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet $(PINS) --editable .
	@touch $@

$(VENV)/installed-dev: $(VENV)/installed
	$(BIN)/pip install --quiet $(PINS) --editable '.[dev]'
	@touch $@
