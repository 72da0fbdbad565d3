# Bash reads this before a cell's "!" command. It lets "go doc" find the project's packages, by their
# short names too, from any folder and with no network.
go() {
	[[ ${1-} == doc ]] || { command go "$@"; return; }
	local word folder words=()
	for word; do
		for folder in . ./fpca; do
			[[ $word == [a-z]* && -d $FPCA_CHECKOUT/$folder/${word%%.*} ]] && word=$folder/$word
		done
		words+=("$word")
	done
	(cd "$FPCA_CHECKOUT" && command go "${words[@]}")
}
