package run

// Solve is the recorded outcome of one MILP.
type Solve struct{}
