# Each target sets up what it needs in .venv, with passagemath as the Sage.
PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
NEWEST := $(VENV)/newest-sage
CONDA ?= $(firstword $(foreach tool,micromamba mamba conda,$(shell command -v $(tool))))
CONDA_ENV := .conda
# A worker takes up to 1 GB, and has its core to itself. ARGS="-n 0" runs the tests in one process.
WORKERS := -n auto --maxprocesses 4 --dist worksteal
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest $(WORKERS)
export PATH := $(abspath $(BIN)):$(PATH)

.PHONY: run test test-long test-conda test-openmp test-newest sage lint bench doc notebook run-notebooks dist clean

run: $(VENV)/installed
	@$(BIN)/python -m sage_forests $(ARGS)

test: $(VENV)/installed-test
	$(PYTEST) $(ARGS)

test-long: $(VENV)/installed-test
	$(PYTEST) --long $(ARGS)

test-conda: $(CONDA_ENV)/sage/installed
	OPENBLAS_NUM_THREADS=1 $(CONDA) run --prefix $(abspath $(<D)) python -m pytest $(WORKERS) --long -p no:cacheprovider $(ARGS)

# The calls that fork, with an OpenBLAS that uses OpenMP.
test-openmp: $(CONDA_ENV)/openmp/installed
	$(CONDA) run --prefix $(abspath $(<D)) python -m pytest --long -p no:cacheprovider tests/support/test_threads.py $(ARGS)

# Only the tests that depend on Sage's own complexes.
test-newest: export SAGE_FORESTS_NEWEST = $(abspath $(NEWEST))
test-newest: $(VENV)/installed-test $(NEWEST)
	@echo "sage.topology and sage.cli from Sage $$(cat $(NEWEST)/VERSION.txt)"
	PYTHONPATH=$(abspath .ci/newest) $(PYTEST) --long -p no:cacheprovider -m sage_complexes $(ARGS)

# Under TERM=xterm, IPython's pager for "?" calls curses, which fails beside passagemath's own copy.
sage: $(VENV)/installed
	@echo 'from sage_forests.all import *' > $(VENV)/startup.sage
	@TERM="$(TERM:xterm=xterm-256color)" SAGE_STARTUP_FILE="$(abspath $(VENV)/startup.sage)" $(BIN)/sage

lint: $(VENV)/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(VENV)/installed-bench
	$(BIN)/python benchmarks/run.py $(ARGS)

doc: $(VENV)/installed-doc
	$(BIN)/sphinx-build -q -E -W --keep-going -b html doc doc/_build/html
	@echo 'The manual is in doc/_build/html/index.html'

notebook: $(VENV)/installed-notebook
	$(BIN)/jupyter lab notebooks $(ARGS)

# ARGS=--inplace stores the new outputs in the notebooks themselves, without progress bars.
run-notebooks: export TQDM_DISABLE = 1
run-notebooks: $(VENV)/installed-notebook
	$(BIN)/jupyter nbconvert --execute --to notebook --ExecutePreprocessor.record_timing=False \
		--CoalesceStreamsPreprocessor.enabled=True \
		$(or $(ARGS),--output-dir build/notebooks) notebooks/*.ipynb

dist: $(VENV)/installed-dist
	$(BIN)/python -m build

clean:
	rm -rf build dist doc/_build doc/_pictures .mypy_cache .pytest_cache .ruff_cache

# memory_allocator has no wheel for some Pythons, and is the one package that may be compiled.
$(VENV)/installed: setup.cfg
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"passagemath needs Python 3.11 or later, not %d.%d: try make PYTHON=python3.12" % sys.version_info[:2])'
	@echo 'Setting up $(VENV): the first time takes a few minutes and 4 GB.' >&2
	@test -d $(VENV) || trap 'test -f $@ || rm -rf $(VENV)' EXIT; trap 'exit 130' INT TERM; \
		$(PYTHON) -m venv $(VENV) && \
		$(BIN)/pip install --quiet --prefer-binary 'memory_allocator<0.2' >&2 && \
		$(BIN)/pip install --quiet --only-binary :all: --editable '.[passagemath]' >&2 && \
		touch $@

# pip cannot build Sage here, but it leaves the sources that it has unpacked.
$(NEWEST): $(VENV)/installed
	@rm -rf $@ $@.tmp && mkdir $@.tmp
	@TMPDIR=$(abspath $@.tmp) $(BIN)/pip download --quiet --dest $@.tmp --no-deps --no-binary sagemath \
		--no-build-isolation --no-clean --ignore-requires-python sagemath > $@.log 2>&1 || true
	@mv $@.tmp/pip-download-*/sagemath* $@ || { cat $@.log; exit 1; }
	@rm -rf $@.tmp && touch $@

$(CONDA_ENV)/%/installed: environment.yml
	@test -n "$(CONDA)" || { echo 'This target needs micromamba, mamba or conda.' >&2; exit 1; }
	@rm -rf $(@D)
	CONDA_ALWAYS_YES=true MAMBA_ALWAYS_YES=true $(CONDA) env create --quiet --prefix $(abspath $(@D)) --file environment.yml
	test $* != openmp || $(CONDA) install --yes --quiet --prefix $(abspath $(@D)) \
		--override-channels --channel conda-forge 'libopenblas=*=*openmp*'
	@touch $@

$(VENV)/installed-%: $(VENV)/installed
	$(BIN)/pip install --quiet --prefer-binary --editable '.[$*]'
	@touch $@
