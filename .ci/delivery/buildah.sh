# Builds and runs the image with buildah, where no engine runs and nothing can
# be pulled. Debian from mmdebstrap, with this machine's Go, stands in for the
# official base images. They and the layers are kept for the next run.

cache=${XDG_CACHE_HOME:-$HOME/.cache}/fixedpoints-image
base=localhost/stand-in-debian:12
golang=localhost/stand-in-golang:$(go env GOVERSION)
export BUILDAH_ISOLATION=chroot BUILDAH_FORMAT=docker # The OCI format has no health check.

# Overlays make layers cheap, but not every file system can hold them.
mkdir -p "$cache"
for driver in overlay vfs; do
	buildah=(buildah --root "$cache/$driver" --runroot "$cache/run-$driver" --storage-driver "$driver")
	if "${buildah[@]}" images >/dev/null 2>&1; then break; fi
done

clean_up() { "${buildah[@]}" rm --all >/dev/null; }

# stand_in IMAGE FROM SOURCE TARGET makes an image by adding files to another.
stand_in() {
	local container
	container=$("${buildah[@]}" from --pull-never "$2")
	"${buildah[@]}" add --quiet "$container" "$3" "$4"
	"${buildah[@]}" commit --quiet --rm "$container" "$1"
}

have() { "${buildah[@]}" inspect --type image "$1" >/dev/null 2>&1; }

# go_caches prints where Go keeps its build cache and its modules during a build.
go_caches() {
	"${buildah[@]}" run "$("${buildah[@]}" from --pull-never "$golang")" -- /usr/local/go/bin/go env GOCACHE GOMODCACHE
}

build() {
	if ! have "$base"; then
		mmdebstrap --variant=apt bookworm "$scratch/debian.tar"
		stand_in "$base" scratch "$scratch/debian.tar" /
	fi
	have "$golang" || stand_in "$golang" "$base" "$(go env GOROOT)/" /usr/local/go

	local previous
	previous=$("${buildah[@]}" images --quiet "$image" 2>/dev/null || true)

	# Lent for the build alone: this machine's certificates, in a folder that Go
	# searches, and its Go caches, which only the stage that builds the tools uses.
	local certificates=/etc/pki/tls/certs/host.crt caches
	mapfile -t caches < <(go_caches)
	printf '[global]\ncert = %s\n' "$certificates" >"$scratch/pip.conf"
	mkdir -p "$(go env GOCACHE)" "$(go env GOMODCACHE)"
	"${buildah[@]}" build --layers --pull-never --tag "$image" \
		--build-arg BASE_IMAGE="$base" --build-arg GO_IMAGE="$golang" \
		--volume "${SSL_CERT_FILE:-/etc/ssl/certs/ca-certificates.crt}:$certificates:ro" \
		--volume "$scratch/pip.conf:/etc/pip.conf:ro" \
		--volume "$(go env GOCACHE):${caches[0]}" \
		--volume "$(go env GOMODCACHE):${caches[1]}" \
		"$checkout"
	if [ -n "$previous" ] && [ "$previous" != "$("${buildah[@]}" images --quiet "$image")" ]; then
		"${buildah[@]}" rmi "$previous"
	fi
}

setting() {
	"${buildah[@]}" inspect --type image "$image" |
		python3 -c 'import json, sys; print(json.dumps(json.load(sys.stdin)["Docker"]["config"][sys.argv[1]]))' "$1"
}

# run ARG... starts a new container with no network, with the options in $options.
# buildah ignores the entrypoint, and in a chroot it cannot turn the network off.
run() {
	local container entrypoint
	container=$("${buildah[@]}" from --pull-never "$image")
	mapfile -t entrypoint < <(setting Entrypoint | python3 -c 'import json, sys; print(*json.load(sys.stdin), sep="\n")')
	unshare --net sh -c 'ip link set lo up && exec "$@"' sh \
		"${buildah[@]}" run ${options[@]+"${options[@]}"} "$container" -- "${entrypoint[@]}" "$@"
}
