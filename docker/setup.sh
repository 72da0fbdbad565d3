#!/bin/sh
# Installs what is missing of the notebook environment, all inside one folder.
#
#   setup.sh FOLDER [STEP...]
#
# Steps:
#   kernel    JupyterLab, nbconvert, ECharts, MathJax, the patched GoNB and goimports; needs only docker/
#   tools     the same, and gopls for completion, and GoNB as it is released
#   modules   the module's dependencies, since cells compile with no network
#   warm      the same, and the build cache
# The default is "tools warm". PYTHON names the interpreter.
set -eu
. "$(dirname "$0")/installer.sh"
[ $# -ge 1 ] || set -- tools warm

# watch LABEL COMMAND... runs the command, and every five seconds shows the
# last line that it wrote. All that it wrote is shown only if it fails.
watch() (
	label=$1
	shift
	log=$(mktemp)
	trap 'rm -f "$log"' EXIT
	trap 'exit 130' INT TERM
	(
		seconds=0
		while sleep 1 >/dev/null 2>&1 && [ -f "$log" ]; do
			seconds=$((seconds + 1))
			[ $((seconds % 5)) -ne 0 ] || echo "  $label, $seconds s: $(tail -n 1 "$log" | cut -c 1-60)" >&2
		done
	) &
	ticker=$! status=0
	"$@" >"$log" 2>&1 || status=$?
	kill "$ticker"
	[ "$status" -eq 0 ] || { cat "$log" >&2 && fail "$label failed"; }
)

install_jupyter() {
	echo "Installing JupyterLab and nbconvert" >&2
	watch JupyterLab "$venv/bin/python" -m pip install --no-compile --progress-bar off -r "$here/requirements.txt"
}

install_scripts() {
	echo "Installing ECharts and MathJax" >&2
	scripts=$venv/share/fixedpoints
	watch "ECharts and MathJax" pip download --no-deps --only-binary :all: -d "$scripts/wheels" -r "$here/requirements-scripts.txt"
	"$venv/bin/python" "$here/unpack_scripts.py" "$scripts/wheels" "$scripts"
	rm -r "$scripts/wheels"
}

install_gonb() {
	echo "Building the Go kernel" >&2
	watch GoNB "$venv/bin/python" "$here/tools/build_kernel.py" "$venv/bin/gonb-fixedpoints"
	watch goimports go build -C "$here/tools" -v -buildvcs=false -o "$venv/bin/" golang.org/x/tools/cmd/goimports
}

install_gopls() {
	echo "Building gopls, for completion" >&2
	watch gopls go build -C "$here/tools" -v -buildvcs=false -o "$venv/bin/" tool
	echo "Completion is ready" >&2
}

python_side() {
	once jupyter requirements.txt
	once scripts requirements-scripts.txt unpack_scripts.py
}

go_side() { once gonb tools/go.mod tools/go.sum tools/gonb.patch; }

need_go
for step; do
	case $step in
	kernel | tools)
		need_venv
		# A pipe runs both at once, and within reach of Ctrl+C. It hides a failure on its left, which is tried again.
		python_side | go_side
		python_side
		[ "$step" = kernel ] || once gopls tools/go.mod tools/go.sum
		;;
	modules | warm)
		watch "Downloading the library's modules" go -C "$here/.." mod download
		[ "$step" = modules ] || watch "Compiling the library" go build -C "$here/.." -v -buildvcs=false ./...
		;;
	*) fail "unknown step $step: choose kernel, tools, modules or warm" ;;
	esac
done
