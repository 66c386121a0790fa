#!/bin/sh
# States the demand of supplier S01 for boxes on three days from a date, such as 2027-01-04.
# This is the binary content mode: the attributes are headers, and the value is the data alone.
set -eu
start=${1:?usage: publish-forecast.sh DATE}
now=$(date -u +%Y-%m-%dT%H:%M:%SZ)

kcat -P -b "${KAFKA_BROKERS:-127.0.0.1:9092}" -t backhaul.events -k S01 \
  -H ce_specversion=1.0 -H ce_type=backhaul.demand.v1 -H content-type=application/json \
  -H ce_source=erp/kcat -H "ce_id=S01-BOX-$start-$now" -H "ce_time=$now" <<EOF
{"site": "S01", "commodity": "BOX", "start": "$start", "quantities": [7, 8, 9]}
EOF
