#!/bin/sh
# Installs what is missing of the notebook environment, all inside one folder.
#
#   setup.sh FOLDER [STEP...]
#
# Steps:
#   tools   JupyterLab, nbconvert, GoNB, goimports, gopls, ECharts and MathJax; needs only docker/
#   warm    the module's dependencies and build cache, since cells compile with no network
#   lint    golangci-lint and benchstat
#   test    pytest, Playwright, ruff and mypy
# The default is "tools warm". PYTHON names the interpreter.
set -eu

fail() { echo "$*" >&2; exit 1; }

[ $# -ge 1 ] || fail "usage: $0 FOLDER [tools|warm|lint|test]..."
here=$(cd "$(dirname "$0")" && pwd)
case $1 in /*) venv=$1 ;; *) venv=$PWD/$1 ;; esac
shift
[ $# -ge 1 ] || set -- tools warm
python=${PYTHON:-python3}
export GOWORK=off PIP_DISABLE_PIP_VERSION_CHECK=1

need_go() {
	cure="install Go 1.26 or newer from https://go.dev/dl"
	command -v go >/dev/null || fail "Go is missing: $cure"
	# The kernel compiles cells outside the module, where no newer toolchain is chosen.
	version=$(cd / && go version | sed -n 's/.*go1\.\([0-9]*\).*/\1/p')
	[ "${version:-0}" -ge 26 ] || fail "Go 1.$version is too old: $cure"
}

need_venv() {
	"$venv/bin/python" -c 'import pip' 2>/dev/null && return
	cure="install Python 3.11 or newer, or name one in PYTHON"
	command -v "$python" >/dev/null || fail "$python is missing: $cure"
	"$python" -c 'import venv, ensurepip' 2>/dev/null ||
		fail "$python has no venv module: install it (on Debian and Ubuntu, the package python3-venv)"
	"$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' || fail "$("$python" -V 2>&1) is too old: $cure"
	"$python" -m venv "$venv"
}

# once NAME FILE... runs install_NAME, unless it has succeeded with these files as they are.
once() {
	name=$1
	shift
	pins=$(cd "$here" && cat "$@" | cksum)
	[ "$(cat "$venv/.installed-$name" 2>/dev/null)" != "$pins" ] || return 0
	"install_$name"
	echo "$pins" >"$venv/.installed-$name"
}

pip() { "$venv/bin/python" -m pip --quiet "$@"; }

install_jupyter() {
	echo "Installing JupyterLab and nbconvert" >&2
	pip install --no-compile -r "$here/requirements.txt"
}

install_scripts() {
	echo "Installing ECharts and MathJax" >&2
	scripts=$venv/share/fixedpoints
	pip download --no-deps --only-binary :all: -d "$scripts/wheels" -r "$here/requirements-scripts.txt"
	"$venv/bin/python" "$here/unpack_scripts.py" "$scripts/wheels" "$scripts"
	rm -r "$scripts/wheels"
}

install_kernel() {
	echo "Building GoNB, goimports and gopls" >&2
	go build -C "$here/tools" -buildvcs=false -o "$venv/bin/" tool
}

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
	tools)
		need_venv
		once jupyter requirements.txt
		once scripts requirements-scripts.txt unpack_scripts.py
		once kernel tools/go.mod tools/go.sum
		;;
	warm)
		go -C "$here/.." mod download
		go build -C "$here/.." -buildvcs=false ./...
		;;
	lint) once lint lint/go.mod lint/go.sum ;;
	test)
		need_venv
		once test requirements-test.txt
		;;
	*) fail "unknown step $step: choose tools, warm, lint or test" ;;
	esac
done
