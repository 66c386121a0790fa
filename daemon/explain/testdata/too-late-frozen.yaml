# A truck today would do, but today's departures are frozen.
frozen: 1
depots:
  - {code: Flins, initial: 30}
customers:
  - {code: Lyon, km: 400, flow: [0, 9, 0, 0]}
explanation: |
  Lyon lacks 9 of crate on 2027-01-05, at a cost of 900: too-late
    Trucks unload in the evening, and none can arrive from any depot before the morning of 2027-01-05. Departures before 2027-01-05 are frozen.
