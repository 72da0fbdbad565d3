# Builds and runs the image with a Docker engine.

build() { docker build --tag "$image" "$checkout"; }

setting() { docker image inspect --format "{{json .Config.$1}}" "$image"; }

# run ARG... starts a new container with no network, with the options in $options.
run() { docker run --rm --interactive --network none ${options[@]+"${options[@]}"} "$image" "$@"; }
