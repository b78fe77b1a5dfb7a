PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

# Without cached bytecode, every process that the tests start compiles its libraries again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test screenshots

run: $(READY)
	$(BIN)/odmgm app $(ARGS)

test: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	OMP_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist loadfile

screenshots: $(READY)
	$(BIN)/python -m docs.screenshots

$(READY): pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("ODMGM needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv
	@# uv is much faster, but does not read pip's settings for mirrors and proxies.
	$(BIN)/uv pip install --quiet --python $(BIN)/python -e '.[dev]' || $(BIN)/python -m pip install -e '.[dev]'
	touch $@
