#!/bin/sh
# Prints the latest plan's trucks: id, date, depot and stops.
set -eu
plan=$(curl --silent --show-error --fail "${BACKHAUL_SERVER:-http://127.0.0.1:8080}/v1/plans/latest" \
  --header "Authorization: Bearer ${BACKHAUL_TOKEN:-}")

printf '%s' "$plan" | jq --raw-output '
  .trucks | sort_by(.id)[] | select(.change != "withdrawn") | [.id, .date, .depot, .stops[].site] | join(" ")'
