#!/bin/sh
# States the demand of supplier S01 for boxes on three days from a date, such as 2027-01-04.
set -eu
start=${1:?usage: publish-forecast.sh DATE}
now=$(date -u +%Y-%m-%dT%H:%M:%SZ)

curl --silent --show-error --fail-with-body "${BACKHAUL_SERVER:-http://127.0.0.1:8080}/v1/events" \
  --header "Authorization: Bearer ${BACKHAUL_TOKEN:-}" \
  --header 'Content-Type: application/cloudevents+json' \
  --data-binary @- <<EOF
{
  "specversion": "1.0", "type": "backhaul.demand.v1",
  "source": "erp/curl", "id": "S01-BOX-$start-$now", "time": "$now",
  "data": {"site": "S01", "commodity": "BOX", "start": "$start", "quantities": [7, 8, 9]}
}
EOF
