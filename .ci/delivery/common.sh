# Shared by the tests in this folder: a scratch folder, and counted checks.
checkout=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
passed=0
failed=0

clean_up() { :; }
trap 'clean_up; chmod -R u+w "$scratch"; rm -rf "$scratch"' EXIT
trap 'exit 130' INT TERM

skip() {
	echo "skipped: $*" >&2
	[ -z "${CI:-}" ] || exit 1
	exit 0
}

# check TITLE COMMAND... stops the command at its first failure, and then shows its output.
check() {
	local title=$1 start=$SECONDS status
	shift
	set +e
	(
		set -e
		"$@"
	) >"$scratch/log" 2>&1
	status=$?
	set -e
	if ((status == 0)); then
		passed=$((passed + 1))
		echo "ok    $title ($((SECONDS - start)) s)"
	else
		failed=$((failed + 1))
		tail -n 60 "$scratch/log"
		echo "FAIL  $title"
	fi
}

# refuses TEXT COMMAND... checks that the command fails with a line that holds the text.
refuses() {
	local text=$1
	shift
	if "$@" >"$scratch/refusal" 2>&1; then
		echo "succeeded: $*"
		return 1
	fi
	cat "$scratch/refusal"
	grep -qF -- "$text" "$scratch/refusal"
}

finish() {
	echo "$passed passed, $failed failed"
	exit $((failed > 0))
}
