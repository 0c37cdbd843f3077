# Runs `chiasma serve` as user 10001, who must be able to read what you mount. The SQLite file is in the
# volume /data. It listens on all of the container's addresses, so it starts only with CHIASMA_TOKENS or
# CHIASMA_ALLOW_ANONYMOUS=true. The health check has a private port, and works for workers and with TLS.
#
#   docker build --tag chiasma .
#   docker run --publish 127.0.0.1:50051:50051 --volume chiasma:/data \
#       --volume "$PWD/tokens:/etc/chiasma/tokens:ro" --env CHIASMA_TOKENS=/etc/chiasma/tokens chiasma

FROM rust:1.95-bookworm AS build
WORKDIR /src
COPY Cargo.toml Cargo.lock build.rs ./
# Not compiled, but cargo refuses a manifest whose targets or members are missing.
COPY benches benches
COPY tests/service/main.rs tests/service/
COPY tests/support tests/support
COPY core core
COPY examples/demo examples/demo
COPY migrations migrations
COPY proto proto
COPY src src
RUN cargo build --release --locked --bin chiasma

FROM debian:bookworm-slim
RUN useradd --uid 10001 --user-group --no-create-home chiasma \
    && install -d -o chiasma -g chiasma /data
# For TLS to PostgreSQL, and for the client commands.
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /src/target/release/chiasma /usr/local/bin/
# A number, so that Kubernetes can tell that it is not root.
USER 10001:10001
WORKDIR /data
VOLUME /data
ENV CHIASMA_DATABASE=/data/chiasma.db \
    CHIASMA_LISTEN=0.0.0.0:50051 \
    CHIASMA_HEALTH_LISTEN=127.0.0.1:50052
EXPOSE 50051
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
    CMD ["chiasma", "health", "--server", "127.0.0.1:50052"]
ENTRYPOINT ["chiasma"]
CMD ["serve"]
