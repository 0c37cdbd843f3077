#!/usr/bin/env bash
# Runs the tests that need PostgreSQL, and the service's other tests on it in place of SQLite. Each
# starts a throwaway cluster of its own, from `initdb` and `pg_ctl`. Arguments filter the tests.
# It also runs the few tests that need PgBouncer, nginx, openssl, or mounts of their own.
set -euo pipefail
cd "$(dirname "$0")/.."

skipped=(--skip many_kills --skip a_long_soak)
# PostgreSQL runs as another user, and a user namespace cannot give it a disk.
((EUID == 0)) || skipped+=(--skip a_short_soak)
CHIASMA_TEST_POSTGRES=1 cargo test --lib --test service -- --include-ignored "${skipped[@]}" "$@"
