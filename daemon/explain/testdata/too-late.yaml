# Porto is two nights away. Lyon is near, but the stock is released on the very day of its demand.
depots:
  - {code: Flins, flow: [0, 30, 0, 0]}
customers:
  - {code: Porto, km: 1600, hours: 20, flow: [0, 0, 8, 0]}
  - {code: Lyon, km: 400, flow: [0, 5, 0, 0]}
explanation: |
  Porto lacks 8 of crate on 2027-01-06, at a cost of 800: too-late
    Trucks unload in the evening, and none can arrive from any depot before the morning of 2027-01-06.
  Lyon lacks 5 of crate on 2027-01-05, at a cost of 500: too-late
    The first spare stock could leave depot Flins on 2027-01-05 and arrive on the evening of 2027-01-05; it is needed on the morning of 2027-01-05.
