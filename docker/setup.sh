#!/bin/sh
# Installs what is missing of the notebook environment, all inside one folder.
#
#   setup.sh FOLDER [STEP...]
#
# Steps:
#   tools   JupyterLab, nbconvert, GoNB, goimports, gopls, ECharts and MathJax; needs only docker/
#   warm    the module's dependencies and build cache, since cells compile with no network
# The default is "tools warm". PYTHON names the interpreter.
set -eu
. "$(dirname "$0")/installer.sh"
[ $# -ge 1 ] || set -- tools warm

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
	*) fail "unknown step $step: choose tools or warm" ;;
	esac
done
