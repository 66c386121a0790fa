# Two crates are not worth the drive to Lyon. Nine for Metz would be, and the explanation admits it.
depots:
  - {code: Flins, initial: 30}
customers:
  - {code: Lyon, km: 400, flow: [0, 0, 2, 0]}
  - {code: Metz, km: 300, flow: [0, 0, 0, 9]}
explanation: |
  Metz lacks 9 of crate on 2027-01-07, at a cost of 900: cheaper-than-truck
    A truck from depot Flins on 2027-01-06 with 9 units would cost 450 and save 900. That would pay: the price of changing the plan outweighs the gain, or the search ended before it found it.
  Lyon lacks 2 of crate on 2027-01-06, at a cost of 200: cheaper-than-truck
    A truck from depot Flins on 2027-01-05 with 2 units would cost 550 and save 200.
