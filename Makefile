# Each target does its own set-up, in .venv. Pass arguments like this: make run ARGS="my-log.xes --port 8600"

NEW_ENOUGH := -c 'import sys; sys.exit(sys.version_info < (3, 11))'
PYTHON ?= $(shell for python in python3 python3.14 python3.13 python3.12 python3.11; do \
	$$python $(NEW_ENOUGH) 2> /dev/null && echo $$python && break; done)
EXTRAS := dev$(shell java -version > /dev/null 2>&1 && echo ,spark)
BIN := .venv/bin

# constraints.txt holds the tested versions.
INSTALL := $(BIN)/pip install --prefer-binary --constraint constraints.txt --editable
INSTALLED_FROM := requirements.txt constraints.txt pyproject.toml
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal
# The tests run kernels that check each index. numba's cache does not tell those from the usual ones.
CHECKED := NUMBA_BOUNDSCHECK=1 NUMBA_CACHE_DIR=$(CURDIR)/build/bounds-checked

.PHONY: run lint kernels quick test oldest versions screenshots bench accuracy
.NOTPARALLEL:

run: .venv/has-app
	$(BIN)/pim app $(ARGS)

lint: .venv/has-dev node_modules/.package-lock.json
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent check

kernels: .venv/has-dev
	$(CHECKED) $(BIN)/python -m pim.compiling

quick: lint kernels
	$(CHECKED) $(PYTEST) -m "not browser and not slow" $(ARGS)

test: .venv/has-$(EXTRAS) .venv/has-chromium lint kernels
	$(CHECKED) $(PYTEST) $(ARGS)

# Write the newest versions that the ranges allow into constraints.txt. Run `make test` before you commit it.
versions: .venv/has-dev
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 --upgrade --quiet \
		--no-annotate --custom-compile-command "make versions" --output-file constraints.txt

# The quick tests on the lower bound of each dependency, in an environment of their own.
oldest:
	$(or $(PYTHON),$(error Python 3.11 or newer is needed)) -m venv build/oldest
	sed -E 's/>=([0-9.]+).*/==\1.*/' requirements.txt > build/oldest/bounds.txt
	build/oldest/bin/pip install --constraint build/oldest/bounds.txt --editable '.[dev]'
	NUMBA_CACHE_DIR=$(CURDIR)/build/oldest/kernels $(PYTEST:$(BIN)/%=build/oldest/bin/%) -m "not browser and not slow" $(ARGS)

screenshots: .venv/has-dev .venv/has-chromium
	$(BIN)/python -m tests.screenshots

bench: .venv/has-dev,bench .venv/has-chromium
	$(BIN)/python -m benchmarks $(ARGS)

accuracy: .venv/has-dev
	$(BIN)/python -m benchmarks.accuracy $(ARGS)

$(BIN)/pip:
	$(or $(PYTHON),$(error Python 3.11 or newer is needed)) -m venv .venv

.venv/has-app: $(INSTALLED_FROM) | $(BIN)/pip
	$(INSTALL) .
	touch $@

.venv/has-dev .venv/has-dev,spark .venv/has-dev,bench: .venv/has-%: $(INSTALLED_FROM) | $(BIN)/pip
	$(INSTALL) '.[$*]'
	touch .venv/has-app .venv/has-dev $@

.venv/has-chromium:
	.ci/install-chromium
	touch $@

node_modules/.package-lock.json: package-lock.json
	command -v npm > /dev/null || .ci/install-packages npm
	npm ci
