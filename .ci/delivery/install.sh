#!/bin/bash
# Uses the project from outside its checkout, in each way that docs/install.md gives.
#
#   install.sh TOOLS    the folder that docker/setup.sh filled
set -euo pipefail
. "$(dirname "$0")/common.sh"

tools=$(cd "$1" && pwd)
helper=("$tools/bin/python" "$checkout/.ci/delivery/install_helper.py")
module=github.com/fixedpoints/fixedpoints
clone="$scratch/my clone"

# git may read only local files, and Go may ask only git for this module.
export GIT_ALLOW_PROTOCOL=file GOPRIVATE=$module GOWORK=off FPCA_SCALE=quick
unset MAKEFLAGS MAKELEVEL

# A repository of the files as they are now, committed or not.
snapshot() {
	git init --quiet "$clone"
	local git=(git --git-dir="$clone/.git" -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false)
	"${git[@]}" -C "$checkout" --work-tree=. add --all
	"${git[@]}" -C "$checkout" --work-tree=. commit --quiet --no-verify --message snapshot
	git -C "$clone" checkout --quiet -- .
	go -C "$clone" mod download
	go -C "$clone" mod graph # Fetches the go.mod of every dependency.
}

# enter NAME moves to a new folder, with a result store of its own.
enter() {
	mkdir "$scratch/$1"
	cd "$scratch/$1"
	export FPCA_CACHE=$PWD/results
}

# documented TAG prints the block of docs/install.md with that tag.
documented() { "${helper[@]}" block "$clone/docs/install.md" "$1" "$clone"; }

# Our module must not enter the real module cache, which serves the dependencies.
# -trimpath lets the build cache serve a module cache at a new path.
own_module_cache() {
	GOPROXY=file://$(go env GOMODCACHE)/cache/download
	export GOPROXY GOSUMDB=off GOMODCACHE=$PWD/modules GOBIN=$PWD/bin GOFLAGS=-trimpath
}

try_command() {
	bin/fpca classify --rule 1+-0 --format json | tee rows.json
	grep -q '"phase": *"d1RSB"' rows.json
	bin/fpca reinforce --rule 1000 --nodes 1000 --save found
	[ "$(wc -l <found/solution-0.txt)" -eq 1000 ]
}

from_zip() {
	enter zip
	own_module_cache
	"${helper[@]}" proxy "$clone" "proxy/$module/@v" "$module" v0.1.0
	GOPRIVATE= GONOPROXY=none GOPROXY=file://$PWD/proxy,$GOPROXY go install "$module/fpca/cmd/fpca@v0.1.0"
	try_command
}

from_git() {
	enter git
	own_module_cache
	REPOSITORY=file://$clone sh -e <(documented "sh from-git")
	try_command
}

readme_example() {
	enter library
	"${helper[@]}" block "$clone/README.md" go "$clone" >main.go
	sh -e <(documented "sh library") | tee output
	[ -s output ]
	go mod graph >inherited
	if grep -E 'golangci|gopls' inherited go.sum; then return 1; fi
}

stock_kernel() {
	enter "my notebooks"
	export JUPYTER_DATA_DIR=$PWD/jupyter JUPYTER_CONFIG_DIR=$PWD/jupyter IPYTHONDIR=$PWD/jupyter PATH=$tools/bin:$PATH
	unset GOWORK
	gonb --install
	"${helper[@]}" notebook "$clone/docs/install.md" "go notebook" "$clone" >shown.html
	grep -q '<table' shown.html
	grep -q "'image/png': 'iVBOR" shown.html
}

tour_in_clone() {
	enter tour
	make -C "$clone" paper NOTEBOOKS=00 VENV="$tools"
	[ -s "$clone/notebooks/site/00-tour.html" ]
	[ -z "$(git -C "$clone" status --porcelain)" ]
}

# one_line TEXT [VARIABLE=VALUE] checks that make paper stops with one line, besides make's own.
one_line() {
	refuses "$1" env "$2" make --no-print-directory -C "$clone" paper VENV="$PWD/venv"
	[ "$(grep -vc '^make' "$scratch/refusal")" -eq 1 ]
}

prerequisites() {
	enter old
	printf '#!/bin/sh\necho go version go1.21.0 linux/amd64\n' >go
	chmod +x go
	one_line "install Go 1.26" PATH="$PWD:$PATH"
	echo 'raise ImportError' >ensurepip.py # What Debian's Python lacks without python3-venv.
	one_line "python3-venv" PYTHONPATH="$PWD"
}

# wheels SYSTEM MACHINE TAG checks that the notebook environment needs no compiler there.
wheels() {
	"${helper[@]}" pinned "$checkout/docker/requirements.txt" "$1" "$2" >"$scratch/pins"
	"$tools/bin/python" -m pip install --dry-run --quiet --only-binary :all: --platform "$3" --target "$scratch/none" -r "$scratch/pins"
}

cross_build() { CGO_ENABLED=0 GOOS=${1%/*} GOARCH=${1#*/} go -C "$checkout" build ./...; }

check "a copy in a path with a space" snapshot
((failed == 0)) || finish
check "a missing prerequisite gets one line" prerequisites
check "go install from a module zip" from_zip
check "go install from a git URL" from_git
check "a new module runs the README's example, and inherits no tools" readme_example
check "a stock GoNB kernel shows a table and a chart" stock_kernel
check "make paper executes the tour in the copy" tour_in_clone
check "every Python package has a wheel for Intel Macs" wheels darwin x86_64 macosx_13_0_x86_64
check "and for Apple silicon" wheels darwin arm64 macosx_13_0_arm64
for platform in linux/arm64 darwin/arm64 windows/amd64; do
	check "builds for $platform without cgo" cross_build "$platform"
done
finish
