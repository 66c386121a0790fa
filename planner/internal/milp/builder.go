package milp

// Term is a variable times a factor.
type Term struct {
	Variable int
	Factor   float64
}

// Builder writes a problem variable by variable and row by row.
type Builder struct {
	Problem
}

// NewBuilder starts an empty problem.
func NewBuilder() *Builder {
	return &Builder{Problem{RowStart: []int32{0}}}
}

// Variable adds a variable from 0 to upper that starts at 0, and returns its index.
func (b *Builder) Variable(cost, upper float64, integer bool) int {
	b.Cost, b.Lower, b.Upper = append(b.Cost, cost), append(b.Lower, 0), append(b.Upper, upper)
	b.Integer, b.Start = append(b.Integer, integer), append(b.Start, 0)
	return len(b.Cost) - 1
}

// Row adds a constraint. No variable may stand in it twice.
func (b *Builder) Row(lower, upper float64, terms ...Term) {
	b.RowLower, b.RowUpper = append(b.RowLower, lower), append(b.RowUpper, upper)
	for _, term := range terms {
		b.Column, b.Value = append(b.Column, int32(term.Variable)), append(b.Value, term.Factor)
	}
	b.RowStart = append(b.RowStart, int32(len(b.Column)))
}
