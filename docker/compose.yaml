# docker compose -f docker/compose.yaml up
name: fixedpoints

services:
  lab:
    build: ..
    image: fixedpoints
    pull_policy: build # The image is published nowhere.
    ports:
      - "127.0.0.1:${PORT:-8888}:8888"
    # Named volumes take their permissions from the image, not from the host's user.
    volumes:
      - notebooks:/notebooks
      - results:/results
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

volumes:
  notebooks:
  results:
