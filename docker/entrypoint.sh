#!/bin/sh
# Starts the image.
#
#   lab [FLAG...]            JupyterLab on /notebooks; the flags go to Jupyter
#   paper [PREFIX...]        execute the notebooks into the folder mounted at /site
#   export [--execute] FILE  write a notebook in /notebooks as a page beside it
#   PROGRAM [ARG...]         anything else, such as fpca classify --degree 3
set -eu

checkout=/opt/fixedpoints

fail() { echo "$*" >&2; exit 2; }

need_writable() {
	[ -w "$1" ] || fail "user $(id -u) cannot write to $1: make the folder yourself before mounting it," \
		'and add --user "$(id -u):$(id -g)" to docker run'
}

# Only notebooks that are missing are copied, so edits survive a new container.
add_notebooks() {
	need_writable /notebooks
	cp -R --no-clobber "$checkout/notebooks/." /notebooks
}

case ${1:--} in -*) set -- lab "$@" ;; esac
command=$1
shift
case $command in
lab)
	add_notebooks
	# A published port arrives on the container's outer address, not on its loopback.
	set -- --notebooks /notebooks --ServerApp.ip=0.0.0.0 --no-browser "$@"
	;;
paper)
	[ -d /site ] || fail 'the pages need a folder: run mkdir site, and add -v "$PWD/site:/site" to docker run'
	need_writable /site
	add_notebooks
	set -- --notebooks /notebooks --site /site "$@"
	;;
export) ;;
*) exec "$command" "$@" ;;
esac
exec python "$checkout/docker/runner" "$command" "$@"
