# The watch-folder daemon. See docs/install.md.
name: geokrige-gis
services:
  watch:
    image: geokrige-gis
    build:
      context: ..
      dockerfile: docker/Dockerfile
    # All of the container's addresses, so that the port can be published, to the host's loopback only.
    command: [watch, /data, --listen, "0.0.0.0:9464"]
    ports:
      - "127.0.0.1:9464:9464"
    user: "${GEOKRIGE_USER:-10001:10001}"
    volumes:
      - type: bind
        source: "${GEOKRIGE_ROOT:?set GEOKRIGE_ROOT to the absolute path of the folder to watch}"
        target: /data
    restart: unless-stopped
    stop_grace_period: 30s
    init: true
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
