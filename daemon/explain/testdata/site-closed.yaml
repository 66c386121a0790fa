# Flins is closed on the first day, Lyon on the second as well.
depots:
  - {code: Flins, initial: 30, closed: [true, false, false, false]}
customers:
  - {code: Lyon, km: 400, flow: [0, 0, 9, 0], closed: [false, true, false, false]}
  - {code: Metz, km: 300, flow: [0, 7, 0, 0]}
explanation: |
  Lyon lacks 9 of crate on 2027-01-06, at a cost of 900: site-closed
    Depot Flins has stock to spare, but site Lyon is closed on 2027-01-05, and no earlier truck is possible.
  Metz lacks 7 of crate on 2027-01-05, at a cost of 700: site-closed
    Depot Flins has stock to spare, but site Flins is closed on 2027-01-04, and no earlier truck is possible.
