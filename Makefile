PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test test-image lint bench browser

run: $(VENV)/has-app
	$(BIN)/wmm-dash serve $(ARGS)

test: $(VENV)/has-test browser
	$(BIN)/python -m pytest -n 2 $(ARGS)

test-image: $(VENV)/has-test browser
	$(BIN)/python -m tests.image

lint: $(VENV)/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(VENV)/has-bench browser
	$(BIN)/python -m benchmarks.engines
	$(BIN)/python -m benchmarks.scaling
	$(BIN)/python -m benchmarks.launch
	$(BIN)/python -m benchmarks.reading
	$(BIN)/python -m benchmarks.meanfield
	$(BIN)/python -m benchmarks.paper
	$(BIN)/python -m benchmarks.page
	$(BIN)/python -m benchmarks.classroom --all

# A Chromium on PATH, else Debian's package when root, else Playwright's download.
browser: $(VENV)/has-test
	@command -v chromium || command -v chromium-browser || command -v google-chrome \
	|| { [ "$$(id -u)" = 0 ] && [ -f /etc/debian_version ] && apt-get update -qq \
	     && apt-get install -y -qq --no-install-recommends chromium fonts-dejavu-core; } \
	|| $(BIN)/playwright install chromium

$(VENV)/has-app: pyproject.toml requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "wmm-dash needs Python 3.11 or later; try: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install -q -r requirements.txt -e .
	@touch $@

$(VENV)/has-%: $(VENV)/has-app
	$(BIN)/python -m pip install -q -r requirements.txt -e '.[$*]'
	@touch $@
