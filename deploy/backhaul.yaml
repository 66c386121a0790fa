# A start for production. docs/configuration.md lists every setting.
planning:
  zone: Europe/Paris
  schedule: "0 2 * * *"
  window: 90m

kafka:
  # With no brokers, events arrive over HTTP alone.
  brokers: []

http:
  # Any other address needs tokens: set BACKHAUL_HTTP_WRITE_TOKENS and BACKHAUL_HTTP_READ_TOKENS.
  listen: 127.0.0.1:8080

log:
  format: json
