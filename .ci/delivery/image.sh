#!/bin/bash
# Builds the Dockerfile and tries the image, always with the network off.
# BUILDER=buildah uses buildah without looking for a Docker engine.
set -euo pipefail
. "$(dirname "$0")/common.sh"

image=localhost/fixedpoints-test
options=()
if [ "${BUILDER:-}" != buildah ] && docker info >/dev/null 2>&1; then
	echo "Testing the image with Docker"
	. "$checkout/.ci/delivery/docker.sh"
elif [ "$(id -u)" = 0 ] && hash buildah mmdebstrap unshare ip 2>/dev/null; then
	echo "Testing the image with buildah, on stand-in base images"
	. "$checkout/.ci/delivery/buildah.sh"
else
	skip "the image test needs a Docker engine, or else root, buildah, mmdebstrap and iproute2"
fi

# open_folder NAME makes a folder with the permissions that a new named volume gets.
open_folder() { mkdir -m 777 "$scratch/$1"; }

tour() {
	open_folder site
	options=(--volume "$scratch/site:/site")
	run paper 00
	grep -q 'echarts' "$scratch/site/00-tour.html"
	grep -q '00-tour.html' "$scratch/site/index.html"
}

# lab PORT FLAG... expects Jupyter on that port.
# The probe starts the entrypoint again, inside the container, to watch it from there.
lab() {
	run python - "$(setting Entrypoint)" "$(setting Cmd)" "$(setting Healthcheck)" "$@" <"$checkout/.ci/delivery/probe_lab.py"
}

edits_survive() {
	open_folder notebooks
	open_folder results
	options=(--user "$stranger" --volume "$scratch/notebooks:/notebooks" --volume "$scratch/results:/results")
	run sh -c 'echo mine >00-tour.ipynb && fpca reinforce --rule 1000 --nodes 100'
	lab 8899 --port=8899
	run sh -c 'grep -x mine 00-tour.ipynb && ls 01-*.ipynb /results/reinforce/*.json'
}

# go build -n prints the compilations that the cache does not spare.
warm_cache() {
	run sh -c '[ "$(id -u)" != 0 ] && go build -C /opt/fixedpoints -n ./fpca ./widgets 2>&1' >"$scratch/plan"
	if grep /compile "$scratch/plan"; then return 1; fi
	run sh -c '! find /etc/pip.conf /etc/pki -type f -size +0 2>/dev/null | grep .'
}

sat_solver() {
	run fpca solve --rule 1+-0 --nodes 40 --method cadical --format csv | grep cadical
}

unusable_folders() {
	refuses "the pages need a folder" run paper
	mkdir -m 755 "$scratch/closed"
	options=(--user "$stranger" --volume "$scratch/closed:/site")
	refuses "add --user" run paper
}

stranger=23456:23456 # A user id that the image does not know.
check "the Dockerfile builds" build
((failed == 0)) || finish
check "an ordinary user finds a warm build cache, and none of the build's settings" warm_cache
check "paper executes the tour into a mounted folder" tour
check "Jupyter needs its token, completes and runs a cell, has the tools in its terminal, is healthy, and stops on SIGTERM" lab 8888
check "under another user id and port, edits and results survive a new container" edits_survive
check "the command finds CaDiCaL" sat_solver
check "a missing or closed folder gets its cure" unusable_folders
finish
