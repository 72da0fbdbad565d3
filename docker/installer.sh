# Sourced by the scripts that fill the tools' folder, which is their first argument.
# It leaves that folder in $venv, the script's own in $here, and the steps in "$@".

fail() { echo "$*" >&2; exit 1; }

[ $# -ge 1 ] || fail "usage: $0 FOLDER [STEP...]"
here=$(cd "$(dirname "$0")" && pwd)
case $1 in /*) venv=$1 ;; *) venv=$PWD/$1 ;; esac
shift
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
	echo "Making a Python environment in $venv" >&2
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
