# One machine, for trials: BACKHAUL_TOKEN=$(openssl rand -hex 16) docker compose -f deploy/compose.yaml up --build
name: backhaul

x-backhaul: &backhaul
  build: {context: .., dockerfile: deploy/Dockerfile}
  restart: unless-stopped
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  stop_grace_period: 1m
  depends_on:
    kafka: {condition: service_healthy}

services:
  daemon:
    <<: *backhaul
    environment:
      BACKHAUL_HTTP_WRITE_TOKENS: ${BACKHAUL_TOKEN:?set BACKHAUL_TOKEN to a secret of 16 characters or more}
      BACKHAUL_KAFKA_BROKERS: kafka:19092
      # The most tasks at a time. Threads beyond it stay idle, so keep it at WORKERS times WORKER_THREADS or more.
      BACKHAUL_KAFKA_REMOTE_WORKERS: ${MAX_TASKS:-32}
      BACKHAUL_PLANNING_ZONE: Europe/Paris
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["store:/var/lib/backhaul"]

  worker:
    <<: *backhaul
    command: [worker, --threads, "${WORKER_THREADS:-2}"]
    environment:
      BACKHAUL_KAFKA_BROKERS: kafka:19092
    deploy:
      # The number of containers.
      replicas: ${WORKERS:-0}

  kafka:
    image: apache/kafka:4.1.2
    restart: unless-stopped
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: HOST://:9092,INSIDE://:19092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: HOST://127.0.0.1:9092,INSIDE://kafka:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,INSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    ports: ["127.0.0.1:9092:9092"]
    volumes: ["kafka:/var/lib/kafka/data"]
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, "kafka:19092"]
      interval: 30s
      timeout: 20s
      start_period: 1m

volumes:
  store:
  kafka:
