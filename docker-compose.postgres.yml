# PostgreSQL, an API node and workers. With POSTGRES_PASSWORD in the environment or in .env:
#   docker compose -f docker-compose.postgres.yml up --scale worker=4
# PostgreSQL keeps the password of its first start. Each worker runs one job at a time, within
# WORKER_MEMORY.
name: chiasma-postgres

x-node: &node
  build: .
  depends_on:
    postgres:
      condition: service_healthy
  stop_grace_period: 30s
  restart: unless-stopped

x-settings: &settings
  CHIASMA_DATABASE: postgres://chiasma@postgres:5432/chiasma
  # Apart from the URL, where some characters would need escaping.
  PGPASSWORD: &password ${POSTGRES_PASSWORD:?choose a password for the database}
  CHIASMA_GRACE: 20s

services:
  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: chiasma
      POSTGRES_PASSWORD: *password
      POSTGRES_DB: chiasma
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, since the image's temporary first server answers on the Unix socket.
      test: [CMD, pg_isready, --dbname, "postgres://chiasma@127.0.0.1:5432/chiasma"]
      interval: 5s
      start_period: 60s
    restart: unless-stopped

  api:
    <<: *node
    command: [serve, --workers, "0"]
    environment:
      <<: *settings
      # Only because the port is published on loopback. Use CHIASMA_TOKENS before widening it.
      CHIASMA_ALLOW_ANONYMOUS: "true"
    ports:
      - 127.0.0.1:50051:50051

  worker:
    <<: *node
    command: [worker, --workers, "1"]
    environment: *settings
    # With no limit, each worker would count on all of the machine's memory.
    mem_limit: ${WORKER_MEMORY:-4g}

volumes:
  database:
