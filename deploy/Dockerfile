# From the repository's root: docker build -f deploy/Dockerfile -t backhaul .
FROM golang:1.26-bookworm AS build
# hadolint ignore=DL3008
RUN apt-get update && apt-get install -y --no-install-recommends python3-pip && rm -rf /var/lib/apt/lists/*
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
# .git comes along: plans record the commit that made them, and a replay needs the same one.
COPY . .
RUN BACKHAUL_STRICT=1 make dist VERSION=image && mv dist/backhaul-image-*/ /opt/backhaul

# HiGHS needs glibc, libstdc++ and zlib, so the base cannot be scratch or Alpine.
FROM debian:bookworm-slim
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /opt/backhaul /opt/backhaul
RUN install -d -o 10001 -g 10001 /var/lib/backhaul
ENV PATH=/opt/backhaul/bin:$PATH \
    BACKHAUL_STORE_DIR=/var/lib/backhaul \
    BACKHAUL_HTTP_LISTEN=0.0.0.0:8080 \
    BACKHAUL_LOG_FORMAT=json
USER 10001:10001
WORKDIR /var/lib/backhaul
VOLUME /var/lib/backhaul
EXPOSE 8080
ENTRYPOINT ["backhaul"]
CMD ["serve"]
