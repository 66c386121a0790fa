openapi: 3.0.3
info:
  title: Backhaul
  version: "1"
  description: >-
    Events in, plans out, and the proof of each plan. Later releases may add routes, parameters and
    fields, so clients should ignore fields that they do not know. Query parameters that a route does
    not list are refused. A daemon on loopback with no tokens configured asks for none.
  license: {name: Apache-2.0}
servers:
  - url: http://127.0.0.1:8080
security:
  - readToken: []
  - writeToken: []

paths:
  /healthz:
    get:
      operationId: health
      summary: Whether the process answers
      security: []
      responses:
        "200": {$ref: "#/components/responses/Text"}
  /readyz:
    get:
      operationId: readiness
      summary: Whether the daemon serves
      security: []
      parameters:
        - {name: role, in: query, description: Answer 503 unless the daemon has this role., schema: {type: string, enum: [leader, standby]}}
      responses:
        "200": {$ref: "#/components/responses/Text"}
        "400": {$ref: "#/components/responses/Error"}
        "503": {$ref: "#/components/responses/Error"}
  /openapi.yaml:
    get:
      operationId: specification
      summary: This document
      security: []
      responses:
        "200": {$ref: "#/components/responses/File"}
  /metrics:
    get:
      operationId: metrics
      summary: Prometheus metrics
      responses:
        "200": {$ref: "#/components/responses/Text"}
        default: {$ref: "#/components/responses/Error"}

  /v1/status:
    get:
      operationId: status
      summary: Counts, the latest plan, the next run and the one under way
      responses:
        "200": {description: The status., content: {application/json: {schema: {$ref: "#/components/schemas/Status"}}}}
        default: {$ref: "#/components/responses/Error"}

  /v1/events:
    post:
      operationId: sendEvents
      summary: Send CloudEvents
      description: >-
        One event, a JSON array or JSON Lines, whatever the Content-Type; or one event in the binary
        content mode, with ce- headers and no CloudEvents media type. The answer comes once they are durable. A repeated source and
        id is ignored, so a request can be sent again. The project's events/schemas describe each type.
      security: [{writeToken: []}]
      parameters:
        - {$ref: "#/components/parameters/DryRun"}
        - {name: atomic, in: query, description: Store nothing if any event is rejected., schema: {type: boolean}}
      requestBody:
        required: true
        content:
          application/cloudevents+json: {schema: {type: object}}
          application/cloudevents-batch+json: {schema: {type: array, maxItems: 100000, items: {type: object}}}
          application/jsonl: {schema: {type: string}}
          application/json: {schema: {description: The data of an event in the binary content mode., type: object}}
      responses:
        "200": {$ref: "#/components/responses/Taken"}
        "422": {$ref: "#/components/responses/PartlyRejected"}
        default: {$ref: "#/components/responses/Error"}
  /v1/files:
    post:
      operationId: sendFile
      summary: Send a spreadsheet or a file of events
      description: A spreadsheet is applied whole, or answered with 400 and a line for each fault, which names its row and column.
      security: [{writeToken: []}]
      parameters:
        - {name: name, in: query, description: The file's name. It may tell the kind of table., schema: {type: string}}
        - {$ref: "#/components/parameters/DryRun"}
        - {$ref: "#/components/parameters/Kind"}
        - {$ref: "#/components/parameters/Dates"}
        - {$ref: "#/components/parameters/Decimal"}
        - {$ref: "#/components/parameters/Encoding"}
        - {$ref: "#/components/parameters/Column"}
        - {$ref: "#/components/parameters/Period"}
        - {$ref: "#/components/parameters/Sum"}
        - {$ref: "#/components/parameters/Replace"}
        - {$ref: "#/components/parameters/Add"}
        - {$ref: "#/components/parameters/Strict"}
      requestBody:
        required: true
        content:
          application/octet-stream: {schema: {type: string, format: binary}}
      responses:
        "200": {$ref: "#/components/responses/Taken"}
        "422": {$ref: "#/components/responses/PartlyRejected"}
        default: {$ref: "#/components/responses/Error"}
  /v1/retractions:
    post:
      operationId: retract
      summary: Take events back
      description: >-
        Finds the events and journals events of the type backhaul.retraction.v1 for them. Name one event by its
        position, or by its source and id.
      security: [{writeToken: []}]
      parameters:
        - {name: position, in: query, schema: {type: integer}}
        - {name: source, in: query, schema: {type: string}}
        - {name: id, in: query, schema: {type: string}}
        - {name: upload, in: query, description: Also all events that were stored together with it., schema: {type: boolean}}
        - {name: waiting, in: query, description: "Also all events that wait for the same code; with no event named, all that wait.", schema: {type: boolean}}
        - {name: reason, in: query, schema: {type: string}}
        - {$ref: "#/components/parameters/DryRun"}
      responses:
        "200": {description: The events taken back., content: {application/json: {schema: {$ref: "#/components/schemas/Retracted"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/what-if:
    post:
      operationId: whatIf
      summary: What a spreadsheet or a file of events would do to the next plan
      description: Nothing is stored or published. While a scheduled run is under way, the answer is 409.
      security: [{writeToken: []}]
      parameters:
        - {name: time, in: query, description: How long to search., schema: {type: string, default: 30s}}
        - {name: name, in: query, description: The file's name. It may tell the kind of table., schema: {type: string}}
        - {$ref: "#/components/parameters/Kind"}
        - {$ref: "#/components/parameters/Dates"}
        - {$ref: "#/components/parameters/Decimal"}
        - {$ref: "#/components/parameters/Encoding"}
        - {$ref: "#/components/parameters/Column"}
        - {$ref: "#/components/parameters/Period"}
        - {$ref: "#/components/parameters/Sum"}
        - {$ref: "#/components/parameters/Replace"}
        - {$ref: "#/components/parameters/Add"}
        - {$ref: "#/components/parameters/Strict"}
      requestBody:
        required: true
        content:
          application/octet-stream: {schema: {type: string, format: binary}}
      responses:
        "200": {description: The effect., content: {application/json: {schema: {$ref: "#/components/schemas/WhatIf"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/edits:
    post:
      operationId: edit
      summary: Price a new or changed truck, and pin and publish it
      description: A truck that breaks a rule is refused with 400, unless this is a dry run. One that has changed since the given plan is refused with 409.
      security: [{writeToken: []}]
      parameters:
        - {name: plan, in: query, description: The plan in which the caller saw the truck. The default is the current one., schema: {type: string}}
        - {$ref: "#/components/parameters/DryRun"}
      requestBody:
        required: true
        content:
          application/json: {schema: {description: The data of a backhaul.route.edited.v1 event. A new truck has no route., type: object}}
      responses:
        "200": {description: The price and the outcome., content: {application/json: {schema: {$ref: "#/components/schemas/EditResult"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/templates/{table}:
    get:
      operationId: template
      summary: A spreadsheet to fill in
      parameters:
        - {name: table, in: path, required: true, description: "A kind of table, all, or full for all with vehicle types.", schema: {type: string}}
        - {name: format, in: query, schema: {type: string, enum: [xlsx, csv], default: xlsx}}
      responses:
        "200": {$ref: "#/components/responses/File"}
        default: {$ref: "#/components/responses/Error"}

  /v1/plans:
    get:
      operationId: listPlans
      summary: The published plans, newest first
      responses:
        "200":
          description: Their summaries.
          content:
            application/json:
              schema: {type: object, required: [plans], properties: {plans: {type: array, items: {$ref: "#/components/schemas/Summary"}}}}
        default: {$ref: "#/components/responses/Error"}
    post:
      operationId: planNow
      summary: Plan and publish now
      description: The answer comes when the plan is published. If the caller leaves, the run goes on.
      security: [{writeToken: []}]
      parameters:
        - {name: date, in: query, description: The first day. The default is today plus the lead days., schema: {$ref: "#/components/schemas/Date"}}
        - {name: time, in: query, description: "How long to search, such as 90s or 10m.", schema: {type: string, default: 60s}}
      responses:
        "201": {description: The new plan., content: {application/json: {schema: {$ref: "#/components/schemas/Summary"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/run/stop:
    post:
      operationId: stopRun
      summary: Stop the search and publish its best plan
      security: [{writeToken: []}]
      responses:
        "202": {description: The plan is about to be published.}
        default: {$ref: "#/components/responses/Error"}
  /v1/plans/{id}:
    get:
      operationId: getPlan
      summary: A plan
      parameters:
        - {$ref: "#/components/parameters/Plan"}
        - {name: format, in: query, schema: {type: string, enum: [json, solution, csv, xlsx, geojson, html], default: json}}
      responses:
        "200":
          description: The plan, as JSON or as a file.
          content:
            application/json: {schema: {$ref: "#/components/schemas/Plan"}}
            "*/*": {}
        default: {$ref: "#/components/responses/Error"}
  /v1/plans/{id}/routes/{route}:
    get:
      operationId: explainRoute
      summary: Why a plan has a route
      parameters:
        - {$ref: "#/components/parameters/Plan"}
        - {name: route, in: path, required: true, schema: {type: string}}
      responses:
        "200": {description: The explanation., content: {application/json: {schema: {$ref: "#/components/schemas/RouteExplanation"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/plans/{id}/shortages:
    get:
      operationId: explainShortages
      summary: A plan's shortages, dearest first, each with its reason
      parameters:
        - {$ref: "#/components/parameters/Plan"}
        - {name: site, in: query, description: "Only this customer's, with the events behind them.", schema: {type: string}}
        - {name: commodity, in: query, schema: {type: string}}
        - {name: order, in: query, description: By urgency means by the first day., schema: {type: string, enum: [cost, urgency], default: cost}}
      responses:
        "200": {description: The explanation., content: {application/json: {schema: {$ref: "#/components/schemas/ShortageExplanation"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/plans/{id}/risks:
    get:
      operationId: risks
      summary: What a plan learnt of the forecasts, and the chance of each shortage
      parameters: [{$ref: "#/components/parameters/Plan"}]
      responses:
        "200": {description: The stocks with a forecast., content: {application/json: {schema: {$ref: "#/components/schemas/Risks"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/plans/{id}/approval:
    post:
      operationId: approve
      summary: Publish the proposal that waits
      description: Here latest stands for that proposal. Any other plan is refused with 409.
      security: [{writeToken: []}]
      parameters: [{$ref: "#/components/parameters/Plan"}]
      responses:
        "201": {description: The published plan., content: {application/json: {schema: {$ref: "#/components/schemas/Summary"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/plans/{id}/diff/{other}:
    get:
      operationId: diff
      summary: What leads from one plan to another
      parameters:
        - {$ref: "#/components/parameters/Plan"}
        - {name: other, in: path, required: true, schema: {type: string}}
      responses:
        "200": {description: The differences., content: {application/json: {schema: {$ref: "#/components/schemas/Diff"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/plans/{id}/audit:
    get:
      operationId: audit
      summary: Prove a plan from the journal
      parameters: [{$ref: "#/components/parameters/Plan"}]
      responses:
        "200": {$ref: "#/components/responses/Verdict"}
        default: {$ref: "#/components/responses/Error"}
    post:
      operationId: auditAndResolve
      summary: Prove a plan, and repeat its search
      description: This changes nothing, but takes as much work as the run did.
      security: [{writeToken: []}]
      parameters: [{$ref: "#/components/parameters/Plan"}]
      responses:
        "200": {$ref: "#/components/responses/Verdict"}
        default: {$ref: "#/components/responses/Error"}

  /v1/look-back:
    get:
      operationId: lookBack
      summary: What was planned for past days against what happened
      parameters:
        - {name: from, in: query, description: The default is six days before the last., schema: {$ref: "#/components/schemas/Date"}}
        - {name: to, in: query, description: The default is yesterday., schema: {$ref: "#/components/schemas/Date"}}
      responses:
        "200": {description: The days that are over and had a plan., content: {application/json: {schema: {$ref: "#/components/schemas/LookBack"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/state:
    get:
      operationId: state
      summary: What was known at some moment
      parameters:
        - {name: at, in: query, description: A journal position or an RFC 3339 time. The default is now., schema: {type: string}}
      responses:
        "200": {description: The state., content: {application/json: {schema: {$ref: "#/components/schemas/State"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/journal:
    get:
      operationId: searchJournal
      summary: Search the journal, newest first
      parameters:
        - {name: kind, in: query, schema: {type: string, enum: [event, waiting, rejected, reused-id, gap, run-started, run-failed, plan]}}
        - {name: type, in: query, description: Any part of an event's type., schema: {type: string}}
        - {name: text, in: query, description: "Any part of a record, in any letter case.", schema: {type: string}}
        - {name: after, in: query, description: Only positions above this., schema: {$ref: "#/components/schemas/Whole"}}
        - {name: before, in: query, description: Only positions below this., schema: {$ref: "#/components/schemas/Whole"}}
        - {name: limit, in: query, schema: {type: integer}}
      responses:
        "200": {description: A page., content: {application/json: {schema: {$ref: "#/components/schemas/Page"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/journal/export:
    get:
      operationId: exportJournal
      summary: The whole journal as JSON Lines, for an audit elsewhere
      responses:
        "200": {$ref: "#/components/responses/File"}
        default: {$ref: "#/components/responses/Error"}
  /v1/backup:
    get:
      operationId: backup
      summary: A consistent copy of the store's file
      security: [{writeToken: []}]
      responses:
        "200": {$ref: "#/components/responses/File"}
        default: {$ref: "#/components/responses/Error"}
  /v1/archive:
    post:
      operationId: archive
      summary: Move old records into the archive folder of this daemon
      security: [{writeToken: []}]
      parameters:
        - {name: keep_days, in: query, description: Age in days up to which records stay in the store., schema: {type: integer, minimum: 0, default: 90}}
      responses:
        "200": {description: What was moved., content: {application/json: {schema: {$ref: "#/components/schemas/Archived"}}}}
        default: {$ref: "#/components/responses/Error"}

components:
  securitySchemes:
    readToken: {type: http, scheme: bearer, description: One of http.read_tokens.}
    writeToken: {type: http, scheme: bearer, description: One of http.write_tokens or http.named_tokens.}

  parameters:
    Plan: {name: id, in: path, required: true, description: "A plan's id, or latest.", schema: {type: string}}
    DryRun: {name: dry_run, in: query, description: "Say what would happen, and store nothing.", schema: {type: boolean}}
    Kind: {name: kind, in: query, description: "What the table holds, such as demand.", schema: {type: string}}
    Dates: {name: dates, in: query, description: The order in 03/04/2027., schema: {type: string, enum: [dmy, mdy]}}
    Decimal: {name: decimal, in: query, description: The decimal mark., schema: {type: string, enum: [point, comma]}}
    Encoding: {name: encoding, in: query, description: The code page of a CSV file that is not Unicode., schema: {type: string, default: windows-1252}}
    Column: {name: column, in: query, description: "THEIRS=OURS reads a column as if it had another title. It may be repeated.", schema: {type: array, items: {type: string}}}
    Period: {name: period, in: query, description: What a date stands for., schema: {type: string, enum: [day, week, month]}}
    Sum: {name: sum, in: query, description: Adds up the rows for the same thing and day., schema: {type: boolean}}
    Replace:
      name: replace
      in: query
      description: Sets to 0 the demand or release in the file's period that it does not repeat, at the sites that it names or at all. True means sites.
      schema: {type: string, enum: ["true", "false", sites, all]}
    Add: {name: add, in: query, description: Adds a calendar's days to the closed days in force., schema: {type: boolean}}
    Strict: {name: strict, in: query, description: Refuses the whole file if it has an unknown code or a bad event., schema: {type: boolean}}

  responses:
    Text: {description: Plain text., content: {text/plain: {schema: {type: string}}}}
    File: {description: A file. The connection is broken if it cannot be completed., content: {"*/*": {}}}
    Taken: {description: No event was rejected., content: {application/json: {schema: {$ref: "#/components/schemas/Intake"}}}}
    PartlyRejected:
      description: Some events were rejected. If `stored` is true, the others went in.
      content: {application/json: {schema: {$ref: "#/components/schemas/Intake"}}}
    Verdict: {description: "The outcome, good or bad.", content: {application/json: {schema: {$ref: "#/components/schemas/Verdict"}}}}
    Error:
      description: >-
        400 bad input; 401 no valid token; 403 a read token, or another site's page; 404 unknown;
        409 a run is, or is not, under way, or a plan has changed; 410 archived; 413 too large; 421 unknown host name;
        422 the run failed; 429 too many requests; 503 shutting down; 507 the store is full.
      content:
        application/json:
          schema: {type: object, required: [error], properties: {error: {type: string}}}

  schemas:
    Whole: {type: integer, format: int64}
    Exact: {type: number, description: "Present if the value has decimals. The field of the same name without exact_ is then rounded."}
    Currency: {type: string, description: "The tariff's currency, such as EUR, if it names one."}
    Date: {type: string, format: date}
    Time: {type: string, format: date-time}
    Counts: {type: object, additionalProperties: {type: integer}}

    Intake:
      type: object
      required: [stored, accepted, duplicate, waiting, rejected, types, problems]
      properties:
        stored: {type: boolean, description: "False after a dry run, and if a bad event kept the others out."}
        accepted: {type: integer}
        duplicate: {type: integer}
        waiting: {type: integer, description: Stored but without effect until something that they name is defined.}
        rejected: {type: integer}
        warned: {type: integer, description: Events that were not rejected but come with a warning.}
        uploads: {type: array, description: "The position of the first new event, by which all can be retracted.", items: {$ref: "#/components/schemas/Whole"}}
        types: {$ref: "#/components/schemas/Counts"}
        notes: {type: array, description: What was assumed about a spreadsheet., items: {type: string}}
        changes:
          type: array
          description: In a dry run, a spreadsheet's values beside those in force, for each kind of table.
          items:
            type: object
            required: [table, new, changed, removed, unchanged, values]
            properties:
              table: {type: string}
              new: {type: integer}
              changed: {type: integer}
              removed: {type: integer}
              unchanged: {type: integer}
              values:
                type: array
                description: At most 200, with the largest changes first.
                items:
                  type: object
                  required: [status, field]
                  properties:
                    status: {type: string, enum: [new, changed, removed, unchanged]}
                    row: {type: integer}
                    subject: {type: string, description: The codes that the value is about.}
                    field: {type: string, description: "The name of a column, or the date of a quantity."}
                    before: {type: string}
                    after: {type: string}
        unknown_codes:
          type: array
          description: The first fifty codes of a spreadsheet that nothing defines.
          items:
            type: object
            required: [kind, code, place, count]
            properties:
              kind: {type: string, enum: [site, commodity]}
              code: {type: string}
              place: {type: string, description: The first cell that has it.}
              count: {type: integer}
              nearest: {type: string, description: The known code that was probably meant.}
        problems:
          type: array
          description: The first hundred each of the rejected, the waiting and the warned events.
          items:
            type: object
            required: [outcome]
            properties:
              line: {type: integer}
              place: {type: string, description: The table and the row of a spreadsheet's event.}
              outcome: {type: string, enum: [rejected, waiting, accepted, duplicate]}
              warning: {type: string, description: The kind of warning.}
              source: {type: string}
              id: {type: string}
              type: {type: string}
              position: {$ref: "#/components/schemas/Whole"}
              field: {type: string}
              reason: {type: string}
    Retracted:
      type: object
      required: [stored, count, types, events]
      properties:
        stored: {type: boolean, description: "False after a dry run, and if there was nothing left to retract."}
        count: {type: integer}
        types: {$ref: "#/components/schemas/Counts"}
        events: {type: array, description: The first twenty., items: {$ref: "#/components/schemas/Entry"}}

    Costs:
      type: object
      required: [trucks, stops, km, depot_excess, customer_excess, shortage]
      properties:
        trucks: {$ref: "#/components/schemas/Whole"}
        stops: {$ref: "#/components/schemas/Whole"}
        km: {$ref: "#/components/schemas/Whole"}
        depot_excess: {$ref: "#/components/schemas/Whole"}
        customer_excess: {$ref: "#/components/schemas/Whole"}
        shortage: {$ref: "#/components/schemas/Whole"}
        holding: {$ref: "#/components/schemas/Whole"}
        waiting: {$ref: "#/components/schemas/Whole"}
        co2: {$ref: "#/components/schemas/Whole"}
    ExactCosts:
      type: object
      description: Costs with their decimals. As exact_costs, it is present only if any component has some.
      required: [trucks, stops, km, depot_excess, customer_excess, shortage]
      properties:
        trucks: {type: number}
        stops: {type: number}
        km: {type: number}
        depot_excess: {type: number}
        customer_excess: {type: number}
        shortage: {type: number}
        holding: {type: number}
        waiting: {type: number}
        co2: {type: number}
    Warning:
      type: object
      required: [kind, detail]
      properties:
        kind: {type: string}
        site: {type: string}
        commodity: {type: string}
        route: {type: string}
        detail: {type: string}
    Summary:
      type: object
      description: The fields of the event backhaul.plan.published.v1, and the plan's place in the journal.
      required: [id, date, days, routes, checksum, instance_hash, cost, costs, service_level, truck_fill, published]
      properties:
        id: {type: string}
        date: {$ref: "#/components/schemas/Date"}
        days: {type: integer}
        predecessor: {type: string}
        scheduled: {type: boolean}
        amends: {type: string, description: The plan or the proposal from which it was made with no search.}
        routes: {type: integer}
        new: {type: integer}
        changed: {type: integer}
        unchanged: {type: integer}
        withdrawn: {type: integer}
        in_transit: {type: integer}
        checksum: {type: string}
        instance_hash: {type: string}
        cost: {$ref: "#/components/schemas/Whole"}
        exact_cost: {$ref: "#/components/schemas/Exact"}
        costs: {$ref: "#/components/schemas/Costs"}
        exact_costs: {$ref: "#/components/schemas/ExactCosts"}
        currency: {$ref: "#/components/schemas/Currency"}
        change_cost: {$ref: "#/components/schemas/Whole"}
        expected_cost: {$ref: "#/components/schemas/Whole"}
        bound: {$ref: "#/components/schemas/Whole"}
        gap: {type: number}
        service_level: {type: number}
        no_demand: {type: boolean}
        truck_fill: {type: number}
        co2_kg: {type: number}
        routes_by_vehicle: {$ref: "#/components/schemas/Counts"}
        incomplete: {type: boolean}
        warnings: {type: array, items: {$ref: "#/components/schemas/Warning"}}
        warning_counts: {$ref: "#/components/schemas/Counts"}
        position: {type: integer, format: int64, description: The plan's own record.}
        seen: {type: integer, format: int64, description: The last record that it took into account.}
        published: {$ref: "#/components/schemas/Time"}
        trial: {type: boolean, description: "Its date is out of sequence, so it is stored but not announced, and is never `latest`."}
        backdated: {type: boolean, description: Its first day was over when it was made.}
        proposal: {type: boolean, description: "It needs approval, so it is not announced and is never `latest`."}
        publish_by: {type: string, format: date-time, description: When a proposal goes out by itself.}
        searched: {type: string, format: date-time, description: "For a plan that amends another, when the search behind both ended."}
    Plan:
      allOf:
        - $ref: "#/components/schemas/Summary"
        - type: object
          required: [trucks, run]
          properties:
            trucks: {type: array, description: "In order of departure, then the withdrawn ones.", items: {$ref: "#/components/schemas/Route"}}
            repairs:
              type: array
              description: The predecessor's routes that had to be trimmed or dropped.
              items:
                type: object
                properties: {route: {type: string}, pinned: {type: boolean}, dropped: {type: boolean}, reason: {type: string}}
            run: {type: object, description: "The run's settings, build and offsets, for people to read. Its fields may change."}
    Route:
      type: object
      description: The data of the event backhaul.route.planned.v1.
      required: [id, plan, change, date, depot, stops]
      properties:
        id: {type: string}
        plan: {type: string}
        change: {type: string, enum: [new, changed, unchanged, withdrawn]}
        date: {$ref: "#/components/schemas/Date"}
        depot: {type: string}
        pinned: {type: boolean}
        path_pinned: {type: boolean}
        km: {$ref: "#/components/schemas/Whole"}
        exact_km: {$ref: "#/components/schemas/Exact"}
        vehicle: {type: string}
        weight: {type: number}
        co2_kg: {type: number}
        nights_stood: {type: integer}
        last_day: {$ref: "#/components/schemas/Date"}
        currency: {$ref: "#/components/schemas/Currency"}
        length: {$ref: "#/components/schemas/Whole"}
        exact_length: {$ref: "#/components/schemas/Exact"}
        cost: {$ref: "#/components/schemas/Whole"}
        exact_cost: {$ref: "#/components/schemas/Exact"}
        stops:
          type: array
          items:
            type: object
            properties:
              site: {type: string}
              date: {$ref: "#/components/schemas/Date"}
              via: {type: boolean}
              wait_nights: {type: integer, description: The nights that the truck stands at the site before the delivery.}
              chosen_wait_nights: {type: integer, description: Those of them that are planned although the site may be open.}
              load:
                type: array
                items: {type: object, properties: {commodity: {type: string}, quantity: {$ref: "#/components/schemas/Whole"}}}

    Tally:
      type: object
      required: [position, accepted, rejected, waiting, sites, commodities, plans, failures]
      properties:
        position: {$ref: "#/components/schemas/Whole"}
        accepted: {$ref: "#/components/schemas/Whole"}
        rejected: {$ref: "#/components/schemas/Whole"}
        waiting: {type: integer}
        sites: {type: integer}
        commodities: {type: integer}
        plans: {type: integer}
        failures: {type: integer}
        latest: {$ref: "#/components/schemas/Summary"}
        proposal: {$ref: "#/components/schemas/Summary"}
        last_failure:
          type: object
          properties:
            date: {$ref: "#/components/schemas/Date"}
            scheduled: {type: boolean}
            reason: {type: string}
            time: {$ref: "#/components/schemas/Time"}
    Archived:
      type: object
      required: [moved, folder]
      properties:
        moved: {type: integer, description: Records that left the store.}
        folder: {type: string}
    Status:
      allOf:
        - $ref: "#/components/schemas/Tally"
        - type: object
          required: [time, zone, today, outbox, role, standbys]
          properties:
            role: {type: string, enum: [leader, standby, isolated], description: Only the leader takes writes. The others answer them with 503.}
            standbys: {type: integer, description: Standbys that follow this daemon.}
            time: {$ref: "#/components/schemas/Time"}
            zone: {type: string}
            today: {$ref: "#/components/schemas/Date"}
            next_run: {$ref: "#/components/schemas/Time"}
            outbox: {type: integer, description: Messages that wait to be published.}
            input:
              type: object
              description: The warnings about events and feeds that the next plan would carry. It is absent if there are none.
              properties:
                warnings: {type: array, description: The first ten of each kind., items: {$ref: "#/components/schemas/Warning"}}
                counts: {$ref: "#/components/schemas/Counts"}
            running:
              type: object
              properties:
                date: {$ref: "#/components/schemas/Date"}
                scheduled: {type: boolean}
                started: {$ref: "#/components/schemas/Time"}
                deadline: {$ref: "#/components/schemas/Time"}
                routes: {type: integer}
                cost: {$ref: "#/components/schemas/Whole"}
                curve:
                  type: array
                  nullable: true
                  items: {type: object, properties: {seconds: {type: number}, cost: {$ref: "#/components/schemas/Whole"}}}
    State:
      allOf:
        - $ref: "#/components/schemas/Tally"
        - type: object
          required: [hash, date, stocks]
          properties:
            hash: {type: string, description: "Identifies the inputs in force, whatever their order."}
            date: {$ref: "#/components/schemas/Date"}
            stocks:
              type: array
              description: Stocks on the morning of the date, with totals over the horizon from there.
              items:
                type: object
                properties:
                  site: {type: string}
                  commodity: {type: string}
                  opening: {$ref: "#/components/schemas/Whole"}
                  in_transit: {$ref: "#/components/schemas/Whole"}
                  demand: {$ref: "#/components/schemas/Whole"}
                  release: {$ref: "#/components/schemas/Whole"}

    Entry:
      type: object
      required: [position, time, kind]
      properties:
        position: {$ref: "#/components/schemas/Whole"}
        time: {$ref: "#/components/schemas/Time"}
        kind: {type: string}
        source: {type: string}
        id: {type: string}
        type: {type: string}
        event_time: {$ref: "#/components/schemas/Time"}
        site: {type: string}
        commodity: {type: string}
        route: {type: string}
        waiting: {type: boolean}
        retracted: {type: boolean}
        warning: {type: string}
        reason: {type: string}
        origin: {type: string}
        by: {type: string, description: "Who sent the event, if that is known."}
        data: {description: "An event's data, the text of a rejected event, a run, or a plan's summary."}
    Page:
      type: object
      required: [entries]
      properties:
        entries: {type: array, items: {$ref: "#/components/schemas/Entry"}}
        next: {type: integer, format: int64, description: The `before` that goes on from here. It is absent at the end.}

    Verdict:
      type: object
      required: [plan, ok, checks]
      properties:
        plan: {type: string}
        ok: {type: boolean}
        cost: {$ref: "#/components/schemas/Whole"}
        exact_cost: {$ref: "#/components/schemas/Exact"}
        instance_hash: {type: string}
        checks:
          type: array
          description: The list ends with the first check that failed.
          items: {type: object, properties: {name: {type: string}, ok: {type: boolean}, detail: {type: string}}}
        decisions:
          type: array
          description: Those since the plan before, those that still pin a truck, and the plan's approval.
          items:
            type: object
            properties:
              position: {$ref: "#/components/schemas/Whole"}
              time: {$ref: "#/components/schemas/Time"}
              action: {type: string, enum: [edit, pin, unpin, cancel, retract, approve, deadline]}
              subject: {type: string}
              by: {type: string}
    Diff:
      type: object
      required: [a, b, cost, costs, routes, events]
      properties:
        a: {$ref: "#/components/schemas/Summary"}
        b: {$ref: "#/components/schemas/Summary"}
        cost: {type: integer, format: int64, description: B's less A's.}
        exact_cost: {$ref: "#/components/schemas/Exact"}
        costs: {$ref: "#/components/schemas/Costs"}
        exact_costs: {$ref: "#/components/schemas/ExactCosts"}
        unchanged: {type: integer}
        departed: {type: integer}
        event_counts: {$ref: "#/components/schemas/Counts"}
        events: {$ref: "#/components/schemas/Page"}
        routes: {$ref: "#/components/schemas/RouteChanges"}
        shared: {$ref: "#/components/schemas/Comparison"}
    RouteChanges:
      type: array
      items:
        type: object
        properties:
          id: {type: string}
          change: {type: string, enum: [added, removed, rerouted, reloaded]}
          before: {$ref: "#/components/schemas/Route"}
          after: {$ref: "#/components/schemas/Route"}
          outside: {type: boolean, description: It leaves on a day that the plans do not share.}
    CostsWithTotal:
      allOf:
        - $ref: "#/components/schemas/ExactCosts"
        - {type: object, required: [total], properties: {total: {type: number}}}
    ComparedPlan:
      type: object
      properties:
        cost: {$ref: "#/components/schemas/CostsWithTotal"}
        currency: {$ref: "#/components/schemas/Currency"}
        trucks: {type: integer}
        on_road: {type: integer, description: Those of the trucks that had left when the plan was made.}
        demanded: {$ref: "#/components/schemas/Whole"}
        short: {$ref: "#/components/schemas/Whole"}
    Comparison:
      type: object
      description: Two plans over the days that both cover, with the trucks that have left on those days.
      required: [from, days, before, after, cost_change, shortages]
      properties:
        from: {$ref: "#/components/schemas/Date"}
        days: {type: integer}
        before: {$ref: "#/components/schemas/ComparedPlan"}
        after: {$ref: "#/components/schemas/ComparedPlan"}
        cost_change: {$ref: "#/components/schemas/CostsWithTotal"}
        shortages:
          type: array
          description: Those that differ, the largest change in cost first.
          items:
            type: object
            properties:
              customer: {type: string}
              commodity: {type: string}
              from: {$ref: "#/components/schemas/Date"}
              before: {$ref: "#/components/schemas/Whole"}
              after: {$ref: "#/components/schemas/Whole"}
              cost_change: {type: number}
    WhatIf:
      allOf:
        - $ref: "#/components/schemas/Comparison"
        - type: object
          required: [routes, later_change, intake]
          properties:
            routes: {$ref: "#/components/schemas/RouteChanges"}
            later_change: {type: integer, description: The change in the price of buffers and of the stock left at the end. It is no part of the cost.}
            no_input_changes: {type: boolean, description: The file changes nothing that a plan depends on.}
            intake: {$ref: "#/components/schemas/Intake"}
    EditResult:
      allOf:
        - $ref: "#/components/schemas/Comparison"
        - type: object
          required: [route, routes, broken, exceeded, stored]
          properties:
            route: {type: string}
            routes: {$ref: "#/components/schemas/RouteChanges"}
            broken: {type: array, description: The rules that the truck breaks., items: {type: string}}
            exceeded: {type: array, description: "The limits that it exceeds, which a pinned truck may.", items: {type: string}}
            stored: {type: boolean}
            plan: {$ref: "#/components/schemas/Summary"}
    PastFigures:
      type: object
      description: A truck counts, with its cost and its deliveries, on the day that it leaves.
      properties:
        cost: {$ref: "#/components/schemas/CostsWithTotal"}
        trucks: {type: integer}
        truck_fill: {type: number}
        co2_kg: {type: number}
        deliveries: {type: integer}
        late: {type: integer}
        demanded: {$ref: "#/components/schemas/Whole"}
        short: {$ref: "#/components/schemas/Whole"}
        service_level: {type: number}
    LookBack:
      type: object
      required: [from, to, planned, actual, days, forecasts]
      properties:
        from: {$ref: "#/components/schemas/Date"}
        to: {$ref: "#/components/schemas/Date"}
        currency: {$ref: "#/components/schemas/Currency"}
        planned: {$ref: "#/components/schemas/PastFigures"}
        actual: {$ref: "#/components/schemas/PastFigures"}
        unreported: {type: integer, description: The actual trucks that are only assumed to have left.}
        unplanned: {type: integer, description: The actual trucks that no plan had.}
        observed_share: {type: number, description: The share of the actual demand that restated days or counts show.}
        days:
          type: array
          items: {type: object, properties: {date: {$ref: "#/components/schemas/Date"}, plan: {type: string}, planned: {$ref: "#/components/schemas/PastFigures"}, actual: {$ref: "#/components/schemas/PastFigures"}}}
        forecasts:
          type: array
          description: The fifty sites whose forecasts were most wrong, in units.
          items:
            type: object
            properties: {site: {type: string}, name: {type: string}, forecast: {type: number}, actual: {$ref: "#/components/schemas/Whole"}, error: {type: number}}
    Risks:
      type: object
      required: [plan, late_share, stocks]
      properties:
        plan: {type: string}
        late_share: {type: number, description: The chance that a delivery comes after its day.}
        stocks:
          type: array
          description: The likeliest to run short first.
          items:
            type: object
            properties:
              site: {type: string}
              commodity: {type: string}
              stated: {type: number, description: The total of the forecast as it was sent.}
              planned: {type: integer, description: The total of the corrected forecast.}
              observed_days: {type: integer}
              bias: {type: number, description: The share by which outcomes have exceeded forecasts.}
              deviations: {type: array, description: "The standard deviations of the total of the next 1, 7 and 14 days.", items: {type: number}}
              short: {$ref: "#/components/schemas/Whole"}
              chance: {type: number, description: The highest chance on any day that some demand is lost.}
              day: {$ref: "#/components/schemas/Date"}
    RouteExplanation:
      type: object
      required: [truck, why, events]
      properties:
        truck: {$ref: "#/components/schemas/Route"}
        events: {type: array, items: {$ref: "#/components/schemas/Entry"}}
        why:
          type: object
          description: Measured by taking the route out and changing nothing else.
          properties:
            id: {type: string}
            cost: {$ref: "#/components/schemas/Whole"}
            exact_cost: {$ref: "#/components/schemas/Exact"}
            shortage_saved: {$ref: "#/components/schemas/Whole"}
            exact_shortage_saved: {$ref: "#/components/schemas/Exact"}
            depot_excess_saved: {$ref: "#/components/schemas/Whole"}
            exact_depot_excess_saved: {$ref: "#/components/schemas/Exact"}
            customer_excess_saved: {$ref: "#/components/schemas/Whole"}
            exact_customer_excess_saved: {$ref: "#/components/schemas/Exact"}
            plan_cost: {$ref: "#/components/schemas/Whole"}
            exact_plan_cost: {$ref: "#/components/schemas/Exact"}
            plan_cost_without: {$ref: "#/components/schemas/Whole"}
            exact_plan_cost_without: {$ref: "#/components/schemas/Exact"}
            holding_saved: {type: number}
            later_saved: {type: number}
            overflow_saved: {type: integer, description: "The further units that would be above a capacity without the route, added up over the nights."}
            vehicle: {type: string}
            standstills: {type: array, items: {type: string}, description: "Where the truck waits, and why."}
            other_types:
              type: array
              description: Why the route does not use each other vehicle type.
              items:
                type: object
                properties:
                  vehicle: {type: string}
                  reason: {type: string, enum: [price, no-truck-left, too-heavy, does-not-fit, no-vehicle]}
                  detail: {type: string}
            pinned: {type: boolean}
            currency: {$ref: "#/components/schemas/Currency"}
            frozen: {type: boolean}
            prevents:
              type: array
              items:
                type: object
                properties:
                  customer: {type: string}
                  commodity: {type: string}
                  from: {$ref: "#/components/schemas/Date"}
                  quantity: {$ref: "#/components/schemas/Whole"}
                  cost: {$ref: "#/components/schemas/Whole"}
                  exact_cost: {$ref: "#/components/schemas/Exact"}
    ShortageExplanation:
      type: object
      required: [plan, shortages, events]
      properties:
        plan: {type: string}
        events: {type: array, items: {$ref: "#/components/schemas/Entry"}}
        shortages:
          type: array
          items:
            type: object
            properties:
              customer: {type: string}
              commodity: {type: string}
              days: {type: array, items: {$ref: "#/components/schemas/Date"}}
              quantity: {$ref: "#/components/schemas/Whole"}
              cost: {$ref: "#/components/schemas/Whole"}
              exact_cost: {$ref: "#/components/schemas/Exact"}
              currency: {$ref: "#/components/schemas/Currency"}
              reason: {type: string, enum: [no-stock, too-late, site-closed, cheaper-than-truck, does-not-fit, no-shortage-cost, unreachable, suspect-coordinates,
                driving-ban, no-truck-left, dock-full, no-room, too-heavy, no-vehicle]}
              detail: {type: string}
