# The whole service in one container, on SQLite: docker compose up
name: chiasma

services:
  chiasma:
    build: .
    environment:
      # Only because the port is published on loopback. Use CHIASMA_TOKENS before widening it.
      CHIASMA_ALLOW_ANONYMOUS: "true"
      CHIASMA_GRACE: 20s
    ports:
      - 127.0.0.1:50051:50051
    volumes:
      - data:/data
    stop_grace_period: 30s
    restart: unless-stopped

volumes:
  data:
