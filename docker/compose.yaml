# Fairslot behind a TLS proxy on the same host. See docs/running/deployment.md.
name: fairslot

x-service: &service
  restart: unless-stopped
  logging:
    driver: local # rotates its files

x-fairslot: &fairslot
  <<: *service
  build:
    context: ..
    dockerfile: docker/Dockerfile
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  environment: &environment
    DATABASE_URL: postgres://fairslot:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/fairslot
    REDIS_URL: redis://redis:6379/0
    FAIRSLOT_URL: ${FAIRSLOT_URL:?set it in .env}
    FAIRSLOT_SECRET_KEY: ${FAIRSLOT_SECRET_KEY:?set it in .env}
    FAIRSLOT_SMTP_URL: ${FAIRSLOT_SMTP_URL:-}
    FAIRSLOT_MAIL_FROM: ${FAIRSLOT_MAIL_FROM:-}
    FAIRSLOT_PROXIES: ${FAIRSLOT_PROXIES:-10.0.0.0/8,172.16.0.0/12,192.168.0.0/16} # the port is on loopback
    WEB_CONCURRENCY: ${WEB_CONCURRENCY:-2}
  volumes: ["data:/data"]
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_healthy }

x-checked: &checked
  interval: 30s
  timeout: 20s
  start_period: 60s

services:
  postgres:
    <<: *service
    image: postgres:15
    shm_size: 256mb
    environment:
      POSTGRES_USER: fairslot
      POSTGRES_DB: fairslot
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      <<: *checked
      interval: 5s
      # Over TCP, because the server that sets up a new volume answers on the socket alone.
      test: [CMD, pg_isready, --dbname, "postgres://fairslot@postgres:5432/fairslot"]

  redis:
    <<: *service
    image: redis:7
    # Nothing is saved: a waiting run is a row in the database, and is announced again.
    command: [redis-server, --save, "", --appendonly, "no"]
    healthcheck:
      <<: *checked
      interval: 5s
      test: [CMD, redis-cli, -e, -u, "redis://redis:6379/0", ping]

  migrate:
    <<: *fairslot
    command: [fairslot, migrate]
    restart: "no"
    depends_on:
      postgres: { condition: service_healthy }

  web: # runs the image's own command, gunicorn
    <<: *fairslot
    ports: ["127.0.0.1:${PORT:-8000}:8000"]
    healthcheck:
      <<: *checked
      # Pages and feeds need only the database.
      test:
        - CMD
        - python
        - -c
        - from urllib.request import urlopen; urlopen("http://127.0.0.1:8000/health/?part=database")

  worker:
    <<: *fairslot
    command: [fairslot, worker]
    stop_grace_period: 1m # time to finish the day in hand
    deploy:
      replicas: ${WORKERS:-2}
    healthcheck:
      <<: *checked
      # This container's worker has reported in. The health route would be content with any worker.
      test:
        - CMD
        - fairslot
        - shell
        - -c
        - |
          from socket import gethostname
          from scheduler.models import Worker
          raise SystemExit(not Worker.objects.alive().filter(name__endswith=f"@{gethostname()}"))

  periodic:
    <<: *fairslot
    command: [fairslot, periodic]
    environment:
      <<: *environment
      FAIRSLOT_PLAYOUT: ${PLAYOUT_FOLDER:+/playout}
    volumes: ["data:/data", "${PLAYOUT_FOLDER:-playout}:/playout"]
    healthcheck:
      <<: *checked
      test: [CMD, fairslot, migrate, --check]

volumes:
  data:
  playout: # stays empty: it stands in where PLAYOUT_FOLDER is not set
  postgres:
