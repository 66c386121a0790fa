# Lyon is served first, which leaves nothing for Turin.
depots:
  - {code: Flins, initial: 10}
customers:
  - {code: Lyon, km: 400, flow: [0, 0, 10, 0]}
  - {code: Turin, km: 700, flow: [0, 0, 0, 6]}
routes:
  - {day: 1, depot: 0, customer: 0, quantity: 10}
explanation: |
  Route R1 costs 550. Without it the plan would cost 1600 instead of 1150 (+450).
  It saves 1000 of shortage, 0 of excess at its depot and 0 of excess at its customers.
    Lyon would lack 10 of crate from 2027-01-06, at a cost of 1000
  Turin lacks 6 of crate on 2027-01-07, at a cost of 600: no-stock
    The depots hold or release 10 units by 2027-01-07, and the plan's trucks already take all of it.
