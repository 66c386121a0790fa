package model

// Subset returns the instance with only some customers, in the given order. It shares their data.
func (in *Instance) Subset(customers []int) *Instance {
	subset := *in
	subset.Customers = make([]Site, len(customers))
	vertices := make([]int, len(in.Depots), len(in.Depots)+len(customers))
	for d := range vertices {
		vertices[d] = d
	}
	for i, c := range customers {
		subset.Customers[i], vertices = in.Customers[c], append(vertices, in.Vertex(c))
	}
	subset.Km, subset.Hours = submatrix(in.Km, vertices), submatrix(in.Hours, vertices)
	return &subset
}

func submatrix[T any](matrix [][]T, vertices []int) [][]T {
	if matrix == nil {
		return nil
	}
	rows := make([][]T, len(vertices))
	for i, from := range vertices {
		rows[i] = make([]T, len(vertices))
		for j, to := range vertices {
			rows[i][j] = matrix[from][to]
		}
	}
	return rows
}

// Renumbered returns a copy of the route with other indices for its customers.
func (r Route) Renumbered(index func(customer int) int) Route {
	r = r.Clone()
	for i := range r.Stops {
		r.Stops[i].Customer = index(r.Stops[i].Customer)
	}
	return r
}
