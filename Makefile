PYTHON ?= python3
# A command that pytest is run under, such as .ci/loopback-only.
ISOLATE ?=

TEST := .venv-test/bin
DEMO := .venv-demo/bin

.PHONY: test demo clean

test: .venv-test/ready
	$(TEST)/ruff check .
	$(TEST)/ruff format --check .
	$(TEST)/mypy
	PATH="$(CURDIR)/$(TEST):$$PATH" $(ISOLATE) $(TEST)/pytest

demo: .venv-demo/ready
	mkdir -p build
	$(DEMO)/distbb solve docs/towns.csv -k 6 --output build/demo.json --plot build/demo.png
	$(DEMO)/distbb verify docs/towns.csv build/demo.json

clean:
	rm -rf .venv-test .venv-demo build dist

.venv-test/ready: EXTRAS := [dev]
.venv-test/ready .venv-demo/ready: pyproject.toml
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/pip install --quiet --disable-pip-version-check --editable ".$(EXTRAS)"
	touch $@
