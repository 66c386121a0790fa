# Secrets go beside it, under the same name:
#   kubectl create secret generic backhaul --from-literal=BACKHAUL_HTTP_WRITE_TOKENS="$(openssl rand -hex 16)"
apiVersion: v1
kind: ConfigMap
metadata:
  name: backhaul
data:
  BACKHAUL_KAFKA_BROKERS: kafka:9092
  # The workers' cores together.
  BACKHAUL_KAFKA_REMOTE_WORKERS: "8"
  BACKHAUL_PLANNING_ZONE: Europe/Paris
  BACKHAUL_PLANNING_SCHEDULE: "0 2 * * *"
