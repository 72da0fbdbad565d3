#!/bin/sh
# Installs what is missing of the tools that check the project, beside those of docker/setup.sh.
#
#   setup.sh FOLDER STEP...
#
# Steps:
#   lint    golangci-lint and benchstat
#   test    pytest, Playwright, ruff and mypy
set -eu
. "$(dirname "$0")/../docker/installer.sh"

install_lint() {
	echo "Building golangci-lint and benchstat" >&2
	go build -C "$here/lint" -buildvcs=false -o "$venv/bin/" tool
}

install_test() {
	echo "Installing pytest, Playwright, ruff and mypy" >&2
	pip install --no-compile -r "$here/requirements-test.txt"
}

need_go
for step; do
	case $step in
	lint) once lint lint/go.mod lint/go.sum ;;
	test)
		need_venv
		once test requirements-test.txt
		;;
	*) fail "unknown step $step: choose lint or test" ;;
	esac
done
