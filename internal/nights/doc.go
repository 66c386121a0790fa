// Package nights holds a seeded test of the whole daemon. It lives through many nights on tiny random
// networks, with all that goes wrong in practice, and checks every plan.
package nights
