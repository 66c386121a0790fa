asyncapi: 3.0.0
info:
  title: Backhaul
  version: "1"
  description: >-
    Backhaul takes master data, forecasts, counts and reports on trucks, and publishes route plans.
    Every message is a CloudEvent 1.0 in JSON. Inputs may also use Kafka's binary content mode.
  license:
    name: Apache-2.0
defaultContentType: application/cloudevents+json
servers:
  local:
    host: 127.0.0.1:9092
    protocol: kafka
    description: The broker that `make kafka` starts.
channels:
  events:
    address: backhaul.events
    description: The first of the setting kafka.topics. Keys, partitions and order do not matter.
    messages:
      backhaul.site.v1:
        payload: {$ref: schemas/backhaul.site.v1.json}
      backhaul.commodity.v1:
        payload: {$ref: schemas/backhaul.commodity.v1.json}
      backhaul.usage.v1:
        payload: {$ref: schemas/backhaul.usage.v1.json}
      backhaul.lanes.v1:
        payload: {$ref: schemas/backhaul.lanes.v1.json}
      backhaul.tariff.v1:
        payload: {$ref: schemas/backhaul.tariff.v1.json}
      backhaul.calendar.v1:
        payload: {$ref: schemas/backhaul.calendar.v1.json}
      backhaul.vehicle.v1:
        payload: {$ref: schemas/backhaul.vehicle.v1.json}
      backhaul.stacking.v1:
        payload: {$ref: schemas/backhaul.stacking.v1.json}
      backhaul.fleet.v1:
        payload: {$ref: schemas/backhaul.fleet.v1.json}
      backhaul.dock.v1:
        payload: {$ref: schemas/backhaul.dock.v1.json}
      backhaul.bans.v1:
        payload: {$ref: schemas/backhaul.bans.v1.json}
      backhaul.demand.v1:
        payload: {$ref: schemas/backhaul.demand.v1.json}
      backhaul.release.v1:
        payload: {$ref: schemas/backhaul.release.v1.json}
      backhaul.limit.v1:
        payload: {$ref: schemas/backhaul.limit.v1.json}
      backhaul.inventory.v1:
        payload: {$ref: schemas/backhaul.inventory.v1.json}
      backhaul.route.dispatched.v1:
        payload: {$ref: schemas/backhaul.route.dispatched.v1.json}
      backhaul.route.delivered.v1:
        payload: {$ref: schemas/backhaul.route.delivered.v1.json}
      backhaul.route.cancelled.v1:
        payload: {$ref: schemas/backhaul.route.cancelled.v1.json}
      backhaul.route.pinned.v1:
        payload: {$ref: schemas/backhaul.route.pinned.v1.json}
      backhaul.route.edited.v1:
        payload: {$ref: schemas/backhaul.route.edited.v1.json}
      backhaul.retraction.v1:
        payload: {$ref: schemas/backhaul.retraction.v1.json}
  plans:
    address: backhaul.plans
    description: The setting kafka.plans_topic. A plan's routes and its closing event share a key, and so stay in order.
    messages:
      backhaul.route.planned.v1:
        payload: {$ref: schemas/backhaul.route.planned.v1.json}
      backhaul.plan.published.v1:
        payload: {$ref: schemas/backhaul.plan.published.v1.json}
      backhaul.run.failed.v1:
        payload: {$ref: schemas/backhaul.run.failed.v1.json}
      backhaul.event.rejected.v1:
        payload: {$ref: schemas/backhaul.event.rejected.v1.json}
operations:
  takeEvents:
    action: receive
    channel: {$ref: "#/channels/events"}
  publishPlans:
    action: send
    channel: {$ref: "#/channels/plans"}
