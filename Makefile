# make paper    execute the notebooks and write the site, notebooks/site/
#                 SCALE=paper        at the paper's sizes
#                 NOTEBOOKS="00 03"  only those whose names start so
#                 UPDATE=1           also store the outputs in the notebooks
# make lab      open JupyterLab on the notebooks; FLAGS go to Jupyter
# make export NOTEBOOK=mine.ipynb    write mine.html; EXECUTE=1 runs it first
# make test     linters, Go tests, every notebook, and the browser tests
# make bench    the benchmarks of docs/performance.md; PARTS="sweep cores" picks some
# make test-portable   the numerical tests without assembly, with GOAMD64=v3 and for arm64
# make test-promises   compare with what the releases exported, printed and wrote
# make record-release NAME=v1.1.0    record this checkout for that comparison
# make test-image      build the Docker image and try it
# make test-install    use the project from outside this checkout
#
# Each installs what it lacks into VENV.

VENV ?= .venv
SETUP = sh docker/setup.sh "$(VENV)"
SETUP_CHECKS = sh .ci/setup.sh "$(VENV)"
PYTHON_IN_VENV = "$(VENV)/bin/python"
RUNNER = $(PYTHON_IN_VENV) docker/runner

export GOWORK = off
ifdef SCALE
export FPCA_SCALE = $(SCALE)
endif

.PHONY: bench paper lab export setup setup-checks test lint test-go test-portable test-notebooks test-promises record-release test-image test-install

paper: setup
	@$(RUNNER) paper $(if $(UPDATE),--update) $(NOTEBOOKS)

lab:
	@$(SETUP) kernel modules
	@$(RUNNER) lab --finish-setup $(FLAGS)

# The name reaches the shell as a variable, so that it may hold any character.
export: setup
	@$(RUNNER) export $(if $(EXECUTE),--execute) -- "$${NOTEBOOK:?name one, as in make export NOTEBOOK=mine.ipynb}"

setup:
	@$(SETUP) tools warm

setup-checks: setup
	@$(SETUP_CHECKS) lint test

test: lint test-go test-portable test-promises test-notebooks

lint: setup-checks
	"$(VENV)/bin/golangci-lint" run ./... ./.ci/promises
	lint=$$(cd "$(VENV)/bin" && pwd)/golangci-lint && cd .ci/apidiff && "$$lint" run
	go vet -tags long ./...
	go vet -tags noasm ./...
	$(PYTHON_IN_VENV) -m ruff check --config .ci/pyproject.toml docker .ci fpca/exact/testdata fpca/bp/testdata fpca/graph/testdata fpca/internal/optimum/testdata fpca/dynamics/testdata
	$(PYTHON_IN_VENV) -m ruff format --check --config .ci/pyproject.toml docker .ci fpca/exact/testdata fpca/bp/testdata fpca/graph/testdata fpca/internal/optimum/testdata fpca/dynamics/testdata
	$(PYTHON_IN_VENV) -m mypy --config-file .ci/pyproject.toml docker/runner .ci/delivery docker/*.py docker/tools/*.py fpca/exact/testdata/ganak.py fpca/bp/testdata/with_pgmax.py fpca/graph/testdata/write_graphs.py fpca/internal/optimum/testdata fpca/dynamics/testdata

test-go:
	@$(SETUP_CHECKS) test
	FPCA_PYTHON="$$(cd "$(VENV)/bin" && pwd)/python" go test $(TESTFLAGS) -timeout 40m -tags long ./...

test-portable:
	sh .ci/portable.sh $(TESTFLAGS)

test-notebooks: setup
	@$(SETUP_CHECKS) test
	$(PYTHON_IN_VENV) -m pytest .ci/tests

# -count=1, since the tests build the command themselves, unseen by Go's cache of results.
test-promises:
	go test -C .ci/apidiff .
	go run -C .ci/apidiff . check ../.. $(patsubst .ci/%,../%,$(wildcard .ci/promises/releases/*/api.zip))
	go test -count=1 ./.ci/promises
	go test ./fpca -run TestPins

record-release: test-promises
	go test ./.ci/promises -run TestRecord -record "$${NAME:?name it, as in make record-release NAME=v1.1.0}"
	go run -C .ci/apidiff . record ../.. "../promises/releases/$$NAME/api.zip"
	cp fpca/testdata/pins/*.json fpca/testdata/pins/released/

test-image:
	bash .ci/delivery/image.sh

test-install: setup
	bash .ci/delivery/install.sh "$(VENV)"

bench:
	@$(SETUP_CHECKS) lint
	@sh .ci/bench.sh "$(VENV)" $(PARTS)
