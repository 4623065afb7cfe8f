PYTHON ?= python3
BIN := .venv/bin
# Or each of some fifty kernels and processes would compile the library again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: book test quick lab refresh lint lock bench mutate disturb

book: .venv/installed
	$(BIN)/formaldemog book site

# A notebook's cells must share a worker, hence loadscope. One thread each, or the workers fight.
# Reordered by their number of tests, the slow browser tests would come last and leave a core idle.
test: .venv/installed
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n auto --maxprocesses 8 \
		--dist loadscope --no-loadscope-reorder \
		--nbval --nbval-current-env --nbval-cell-timeout 300 tests notebooks

# For use while working: no notebook, site or browser, and the last failures first.
quick: .venv/installed
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -x --failed-first -n auto \
		--maxprocesses 8 --dist loadscope -m "not slow" \
		--ignore tests/release --ignore tests/reproductions --ignore tests/test_docs.py \
		--ignore tests/test_every_country.py $(or $(ONLY),tests)

# The kernel is whichever `python` comes first on the path.
lab: .venv/installed
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/jupyter lab notebooks

# All the notebooks, or some: make refresh ONLY="06 07"
refresh: .venv/installed
	$(BIN)/formaldemog refresh $(ONLY)

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/installed
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/python tests/benchmarks/run.py

# Options go in WITH: make mutate WITH="--sample 50 --seed 2"
mutate: .venv/installed
	$(BIN)/python scripts/mutate.py $(WITH)

disturb: .venv/installed
	$(BIN)/python scripts/disturb_chapters.py formula $(ONLY)
	$(BIN)/python scripts/disturb_chapters.py parameters $(ONLY)

# Not uv.lock: that format records the address of the package index.
lock: | $(BIN)/uv
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate \
		--extra dev pyproject.toml -o requirements.lock

.venv/installed: requirements.lock pyproject.toml | $(BIN)/uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode -r requirements.lock
	$(BIN)/uv pip install --quiet --python $(BIN)/python --no-deps --editable .
	touch $@

$(BIN)/uv:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"Python 3.11 or newer is needed: name one, as in make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv
