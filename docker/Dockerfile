# From the repository's root: docker build -f docker/Dockerfile -t geokrige-gis .
# Both bases must be Debian or Ubuntu, with GDAL 3.6 or later among their packages.
ARG BUILD_IMAGE=golang:1.26-bookworm
ARG RUNTIME_IMAGE=debian:bookworm-slim

FROM ${BUILD_IMAGE} AS build
WORKDIR /src
# The packages come first, so that a change to the source does not fetch them again.
COPY scripts/need.sh scripts/
RUN scripts/need.sh build deb
COPY . .
RUN make deb

FROM ${RUNTIME_IMAGE}
COPY --from=build /src/dist/*.deb /tmp/
RUN apt-get update -qq \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends /tmp/*.deb \
 && apt-get clean && rm -rf /tmp/*.deb /var/lib/apt/lists/* \
 && groupadd --gid 10001 geokrige-gis \
 && useradd --uid 10001 --gid 10001 --home-dir /data --no-create-home --shell /usr/sbin/nologin geokrige-gis \
 && install -d -o 10001 -g 10001 /data
USER 10001:10001
WORKDIR /data
HEALTHCHECK --interval=30s --timeout=10s --start-period=10s CMD ["geokrige-gis", "watch", "--check", "127.0.0.1:9464"]
ENTRYPOINT ["geokrige-gis"]
CMD ["watch", "/data", "--listen", "127.0.0.1:9464"]
