"""States the demand of supplier S01 for boxes on three days from a date, such as 2027-01-04."""

import json
import os
import sys
import uuid
from datetime import date, datetime, timezone

from confluent_kafka import KafkaError, KafkaException, Message, Producer


def raise_failure(error: KafkaError | None, _: Message) -> None:
    if error:
        raise KafkaException(error)


def publish(site: str, commodity: str, start: date, quantities: list[int]) -> None:
    event = {
        "specversion": "1.0",
        "type": "backhaul.demand.v1",
        "source": "erp/python",
        "id": str(uuid.uuid4()),
        "time": datetime.now(timezone.utc).isoformat(),
        "data": {"site": site, "commodity": commodity, "start": start.isoformat(), "quantities": quantities},
    }
    producer = Producer({"bootstrap.servers": os.environ.get("KAFKA_BROKERS", "127.0.0.1:9092")})
    producer.produce(
        "backhaul.events",
        key=site,
        value=json.dumps(event),
        headers={"content-type": "application/cloudevents+json"},
        on_delivery=raise_failure,
    )
    if producer.flush(60) > 0:
        sys.exit("the broker did not answer")


if __name__ == "__main__":
    publish("S01", "BOX", date.fromisoformat(sys.argv[1]), [7, 8, 9])
