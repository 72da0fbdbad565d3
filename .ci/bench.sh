#!/bin/sh
# Runs the benchmarks of docs/performance.md, and compares them with benchstat.
#
#   bench.sh FOLDER [PART...]
#
# FOLDER holds benchstat, and gets the raw results. ROUNDS is the number of samples.
set -eu

cd "$(dirname "$0")/.."
case $1 in /*) venv=$1 ;; *) venv=$PWD/$1 ;; esac
shift
[ $# -ge 1 ] || set -- sweep blocks states iteration population overlap cores memory count extremes trajectories attractors pgmax chils simulate
out=$venv/bench
mkdir -p "$out"

# sample PACKAGE PATTERN FLAG... runs whole rounds, rather than each benchmark
# many times in a row, so that a busy spell slows both sides of a ratio.
sample() {
	package=$1 pattern=$2
	shift 2
	go test -c -o "$out/test" "$package"
	for _ in $(seq "$rounds"); do
		# Given a list, -test.cpu would run a b.Loop benchmark's first entry on the cores of its last.
		for n in $cores; do
			(cd "$package" && "$out/test" -test.run '^$' -test.bench "$pattern" -test.cpu "$n" "$@") >>"$results" ||
				{ tail "$results" >&2; exit 1; }
		done
	done
}

# peer NAME VARIABLE installs another program in a folder of its own, and exports its Python.
peer() {
	[ -x "$venv/$1/bin/pip" ] || "${PYTHON:-python3}" -m venv "$venv/$1"
	"$venv/$1/bin/python" -m pip --quiet --disable-pip-version-check install -r ".ci/requirements-$1.txt"
	export "$2=$venv/$1/bin/python"
}

compare() { "$venv/bin/benchstat" "$@" "$results"; }

for part; do
	results=$out/$part.txt rounds=${ROUNDS:-6} cores=1
	echo "== $part"
	case $part in *[!a-z]*) ;; *) : >"$results" ;; esac
	case $part in
	sweep)
		sample ./fpca/internal/kernel Sweep -test.benchtime 100ms
		compare -filter .unit:ns/message -row /d,/N -col '/by@(gather sweep)'
		compare -filter .unit:ns/message -row /d,/N -col '/by@(sweep portable)'
		;;
	states)
		sample ./fpca/internal/statekernel Sweep -test.benchtime 50ms
		compare -filter .unit:ns/message -row /rule -col '/by@(sweep portable plain)'
		: >"$results"
		sample ./fpca/rsb MultistatePhase -test.benchtime 1x
		compare -row /rule
		;;
	blocks)
		sample ./fpca/internal/kernel Blocks -test.benchtime 100ms
		compare -filter .unit:ns/message -row /problem,/graph -col /by
		;;
	iteration)
		sample ./fpca/bp Iteration -test.benchtime 100ms
		compare -filter .unit:ns/message -row /d,/N -col /by
		;;
	population)
		sample ./fpca/rsb Update -test.benchtime 100ms
		compare -filter .unit:ns/update -row /rule -col /by
		: >"$results"
		rounds=$(((rounds + 1) / 2))
		sample ./fpca/rsb InternalEntropy -test.benchtime 1x
		compare -row /rule -col /by
		;;
	overlap)
		sample ./fpca/rs Pairs -test.benchtime 1x
		compare -row /rule
		;;
	cores)
		cores='1 2'
		sample ./fpca 'Reinforce|Classify' -test.benchtime 1x
		sample ./fpca/bp 'OneGraph' -test.benchtime 1x
		compare -col /gomaxprocs
		;;
	memory)
		rounds=1 cores=$(getconf _NPROCESSORS_ONLN)
		sample ./fpca/cmd/fpca PeakMemory -test.benchtime 1x
		grep '^Benchmark' "$results"
		;;
	count)
		rounds=1
		sample ./fpca/exact Narrow -test.benchtime 1x
		grep '^Benchmark' "$results"
		;;
	pgmax)
		rounds=1 cores=$(getconf _NPROCESSORS_ONLN)
		peer pgmax FPCA_PGMAX_PYTHON
		sample ./fpca/bp PGMax
		grep '^Benchmark' "$results"
		;;
	extremes)
		sample ./fpca Extremes -test.benchtime 1x
		compare -row /rule,/d
		;;
	trajectories)
		sample ./fpca/internal/trajectory Update -test.benchtime 100ms
		compare -row /rule,/d,/p -col '/by@(kernel plain)'
		;;
	attractors)
		rounds=1
		sample ./fpca/dynamics Attractors -test.benchtime 1x
		grep '^Benchmark' "$results"
		;;
	simulate)
		rounds=$(((rounds + 1) / 2))
		peer scipy FPCA_SCIPY_PYTHON
		sample ./fpca/dynamics Simulate -test.benchtime 1x
		compare -filter .unit:ns/update -row /starts -col /by
		;;
	chils)
		rounds=1
		peer chils FPCA_CHILS_PYTHON
		sample ./fpca/internal/optimum CHILS -test.benchtime 1x
		grep '^Benchmark' "$results"
		;;
	*)
		echo "unknown part $part: choose sweep, blocks, states, iteration, population, overlap, cores, memory, count, extremes, trajectories, attractors, pgmax, chils or simulate" >&2
		exit 1
		;;
	esac
done
