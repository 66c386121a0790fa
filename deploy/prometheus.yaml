# A Prometheus configuration that scrapes a leader and its standby, and loads the alert rules.
rule_files: [alerts.yaml]

scrape_configs:
  # The rules expect this job name.
  - job_name: backhaul
    scrape_interval: 30s
    # /metrics needs one of http.read_tokens. Put it into this file, with no other text.
    authorization:
      credentials_file: /etc/prometheus/backhaul-token
    # If the daemons serve HTTPS, add:
    #   scheme: https
    #   tls_config: {ca_file: /etc/prometheus/backhaul-ca.pem}
    # Name each daemon, not a load balancer. These are the pods of deploy/kubernetes, in the namespace "default".
    static_configs:
      - targets: ["backhaul-0.backhaul-all.default:8080", "backhaul-1.backhaul-all.default:8080"]
