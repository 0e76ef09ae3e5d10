PYTHON ?= python3
# A command that pytest is run under, such as .ci/loopback-only.
ISOLATE ?=
# Two for the cores, and two for the queues of tests that start Ray, which mostly wait.
JOBS ?= 4

TEST := .venv-test/bin
DEMO := .venv-demo/bin
PYTEST = PATH="$(CURDIR)/$(TEST):$$PATH" $(ISOLATE) $(TEST)/pytest --dist loadgroup --no-loadscope-reorder
QUICK := tests/test_layers.py tests/balls tests/api/test_hard_cases.py tests/api/test_inputs.py \
	tests/files/test_formats.py tests/cli/test_solve.py tests/campaigns/test_spec.py

# The tests start hundreds of interpreters, each of which would compile all that it imports.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: test suite quick lint kernels demo clean

test: .venv-test/ready
	$(MAKE) --no-print-directory --jobs=2 lint kernels
	$(MAKE) --no-print-directory suite

suite: .venv-test/ready
	$(PYTEST) -n $(JOBS) --durations=10

quick: lint
	$(PYTEST) -n 2 --quiet $(QUICK)

lint: .venv-test/ready
	$(TEST)/ruff check .
	$(TEST)/ruff format --check .
	$(TEST)/mypy

kernels: .venv-test/ready
	$(TEST)/distbb compile

demo: .venv-demo/ready
	mkdir -p build
	$(DEMO)/distbb solve docs/towns.csv -k 6 --output build/demo.json --plot build/demo.png
	$(DEMO)/distbb verify docs/towns.csv build/demo.json

clean:
	rm -rf .venv-test .venv-demo build dist

# uv takes a fifth of pip's time, but does not read pip's settings, which may name the only index in reach.
.venv-test/ready: PROJECT := ".[dev]"
.venv-demo/ready: PROJECT := . --compile
.venv-test/ready .venv-demo/ready: pyproject.toml
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/pip install --quiet --disable-pip-version-check uv
	$(@D)/bin/uv pip install --quiet --python $(@D)/bin/python --editable $(PROJECT) \
		|| $(@D)/bin/pip install --quiet --disable-pip-version-check --editable $(PROJECT)
	touch $@
