#!/bin/sh
# Runs the numerical tests as other processors would. The arguments go to go test.
#
# Go fuses a multiplication and an addition with GOAMD64=v3 and on arm64, which
# changes the rounding; without assembly, the kernels' portable twins run.
set -eu
cd "$(dirname "$0")/.."

kernels='./fpca/internal/...kernel ./fpca/internal/model'
numerical="$kernels ./fpca/bp ./fpca/rs ./fpca/rsb ./fpca/solve"

# Compiling the library for a processor costs more than these tests, so vet is left to make lint.
try() {
	packages=$1
	shift
	go test -vet=off "$@" $packages
	go test -vet=off "$@" -run '^TestPins$' ./fpca
}

echo "Without assembly"
try "$kernels ./fpca/bp ./fpca/rsb" -tags noasm "$@"

[ "$(go env GOHOSTOS)/$(go env GOHOSTARCH)" = linux/amd64 ] || exit 0

echo "With GOAMD64=v3"
(export GOAMD64=v3 && try "$numerical" "$@")

echo "For arm64, under QEMU"
if ! command -v qemu-aarch64 >/dev/null; then
	echo "skipped: qemu-aarch64 is missing; on Debian, install qemu-user" >&2
	[ -z "${CI:-}" ]
	exit
fi
(export GOARCH=arm64 && try "$kernels" -exec qemu-aarch64 "$@")
