"""Prints the latest plan's trucks, after checking that the set is complete: id, date, depot and stops."""

import hashlib
import json
import os
import sys
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from confluent_kafka import OFFSET_BEGINNING, Consumer, KafkaError, KafkaException, TopicPartition

Json = dict[str, Any]


def events_so_far(topic: str) -> Iterator[Json]:
    consumer = Consumer({
        "bootstrap.servers": os.environ.get("KAFKA_BROKERS", "127.0.0.1:9092"),
        "group.id": "erp-example",
        "enable.auto.commit": False,
        "enable.partition.eof": True,
    })
    unread = set(consumer.list_topics(topic, timeout=60).topics[topic].partitions)
    consumer.assign([TopicPartition(topic, partition, OFFSET_BEGINNING) for partition in unread])
    while unread:
        message = consumer.poll(60)
        if message is None:
            sys.exit("the broker did not answer")
        if (error := message.error()) is None:
            yield json.loads(message.value())
        elif error.code() == KafkaError._PARTITION_EOF:
            unread.discard(message.partition())
        else:
            raise KafkaException(error)
    consumer.close()


def checksum(routes: list[Json]) -> str:
    digest = hashlib.sha256()
    for route in routes:
        fields = [route["id"], route["date"], route["depot"]]
        for stop in route["stops"]:
            fields += [stop["site"], stop["date"]]
            for item in stop["load"]:
                fields += [item["commodity"], str(item["quantity"])]
        digest.update(("\t".join(fields) + "\n").encode())
    return digest.hexdigest()


def latest_routes() -> list[Json]:
    plans: list[Json] = []
    routes_of: dict[str, dict[str, Json]] = defaultdict(dict)  # by id, as a route may come twice
    for event in events_so_far("backhaul.plans"):
        data = event["data"]
        if event["type"] == "backhaul.plan.published.v1":
            plans.append(event)
        elif event["type"] == "backhaul.route.planned.v1" and data["change"] != "withdrawn":
            routes_of[data["plan"]][data["id"]] = data
    if not plans:
        sys.exit("no plan yet")
    plan = max(plans, key=lambda event: datetime.fromisoformat(event["time"]))["data"]
    routes = [route for _, route in sorted(routes_of[plan["id"]].items())]
    if checksum(routes) != plan["checksum"]:
        sys.exit(f"plan {plan['id']} is incomplete")
    return routes


if __name__ == "__main__":
    for truck in latest_routes():
        print(truck["id"], truck["date"], truck["depot"], *(stop["site"] for stop in truck["stops"]))
