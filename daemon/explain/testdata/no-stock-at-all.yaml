# The only release comes after the demand.
depots:
  - {code: Flins, flow: [0, 0, 0, 20]}
customers:
  - {code: Lyon, km: 400, flow: [0, 4, 5, 0]}
explanation: |
  Lyon lacks 9 of crate on 2 days from 2027-01-05, at a cost of 900: no-stock
    No depot holds or releases any by 2027-01-05.
