# JupyterLab on the notebooks, with the GoNB kernel and the fpca command.
# Nothing here names an architecture. See docs/install.md.
ARG GO_IMAGE=golang:1.26-bookworm
ARG BASE_IMAGE=debian:12-slim

FROM ${GO_IMAGE} AS go

# Every cell is compiled, so Go is needed at run time too.
FROM ${BASE_IMAGE} AS base
RUN apt-get update -q \
 && DEBIAN_FRONTEND=noninteractive apt-get install -qy --no-install-recommends ca-certificates cadical python3 tini \
 && rm -rf /var/lib/apt/lists/*
COPY --from=go /usr/local/go /usr/local/go
ENV PATH=/opt/tools/bin:/usr/local/go/bin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin \
    CGO_ENABLED=0 GOTOOLCHAIN=local LANG=C.UTF-8
WORKDIR /opt/fixedpoints

# The tools of "make lab", by the same script. Their sources stay in this stage.
FROM base AS tools
RUN apt-get update -q \
 && DEBIAN_FRONTEND=noninteractive apt-get install -qy --no-install-recommends python3-venv
COPY docker/setup.sh docker/installer.sh docker/unpack_scripts.py docker/requirements.txt docker/requirements-scripts.txt docker/
COPY docker/tools docker/tools
RUN sh docker/setup.sh /opt/tools tools \
 && /opt/tools/bin/python -m compileall -q -j 0 /opt/tools/lib

FROM base
COPY --from=tools /opt/tools /opt/tools

# Folders that are written to are open to all, so that any --user works.
# Go drops cache entries after five days; dated ahead, the warm ones stay.
ENV GOPATH=/opt/go GOCACHE=/opt/go/cache
ARG KEEP_WARM="find /opt/go/cache -type f ! -newermt 2037-01-01 -exec touch -d 2038-01-01 {} +"
COPY go.mod go.sum ./
RUN umask 0 \
 && go mod download \
 && go build std gonum.org/v1/gonum/stat gonum.org/v1/plot/plotter \
 && $KEEP_WARM
COPY docker docker
COPY widgets widgets
COPY fpca fpca
RUN chmod -R a+rX . \
 && (umask 0 && sh docker/setup.sh /opt/tools warm && go build -buildvcs=false -o /tmp ./fpca/cmd/fpca) \
 && install /tmp/fpca /usr/local/bin && rm /tmp/fpca \
 && $KEEP_WARM
COPY notebooks notebooks
# Lab's terminal is a login shell, whose /etc/profile resets the path.
RUN chmod -R a+rX notebooks \
 && echo "export PATH=$PATH" >/etc/profile.d/fixedpoints.sh \
 && useradd --uid 1000 --no-create-home --shell /bin/bash fpca \
 && install -d -m 777 /home/fpca /notebooks /results

ENV HOME=/home/fpca USER=fpca SHELL=/bin/bash FPCA_CACHE=/results PYTHONDONTWRITEBYTECODE=1 \
    JUPYTER_PORT=8888 JUPYTER_CONFIG_DIR=/home/fpca/.jupyter JUPYTER_DATA_DIR=/home/fpca/.jupyter/data
USER 1000:1000
WORKDIR /notebooks
EXPOSE 8888
HEALTHCHECK --interval=30s --timeout=10s --start-period=30s CMD ["python", "/opt/fixedpoints/docker/health.py"]
# tini passes signals on, and reaps what interrupted cells leave behind.
ENTRYPOINT ["tini", "-s", "--", "sh", "/opt/fixedpoints/docker/entrypoint.sh"]
CMD ["lab"]
