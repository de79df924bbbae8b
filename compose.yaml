# The whole portal on one machine, split as it would be over several. See docs/deployment.md.
name: trunkline

x-trunkline: &trunkline
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 15s
  # Any setting can go in .env, but for the addresses and keys of the servers below.
  env_file: [{ path: .env, required: false }]
  environment:
    TRUNKLINE_URL: ${TRUNKLINE_URL:-http://127.0.0.1:8000}
    TRUNKLINE_SECRET_KEY: ${TRUNKLINE_SECRET_KEY:?set it in .env}
    TRUNKLINE_METRICS_TOKEN: ${TRUNKLINE_METRICS_TOKEN:-}
    TRUNKLINE_FROM_EMAIL: ${TRUNKLINE_FROM_EMAIL:-Trunkline <trunkline@localhost>}
    EMAIL_URL: ${EMAIL_URL:-}
    DATABASE_URL: postgres://trunkline:${POSTGRES_PASSWORD:?set it in .env}@postgres/trunkline
    REDIS_URL: redis://redis:6379/0
    STORAGE_URL: s3://trunkline
    AWS_ENDPOINT_URL: http://files:8333
    AWS_DEFAULT_REGION: us-east-1
    AWS_ACCESS_KEY_ID: trunkline
    AWS_SECRET_ACCESS_KEY: ${S3_PASSWORD:?set it in .env}
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_started }
    files: { condition: service_started }

services:
  web:
    <<: *trunkline
    command: web --host 0.0.0.0
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
      start_period: 2m

  worker:
    <<: *trunkline
    command: work deadlines messages beat

  bulk-worker:
    <<: *trunkline
    command: work bulk

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: trunkline
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username trunkline
      interval: 5s

  # Nothing in Redis needs to outlive it.
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""]

  files:
    image: rclone/rclone:1
    restart: unless-stopped
    command: serve s3 /data --addr :8333 --auth-key trunkline,${S3_PASSWORD:?set it in .env}
    # Each folder in /data is a bucket.
    volumes: ["files:/data/trunkline"]

volumes:
  database:
  files:
