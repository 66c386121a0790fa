package flow

import (
	"context"
	"math"
)

const none = -1

// Simplex finds a graph's cheapest circulation by the primal network simplex method. Its tree stays
// strongly feasible, which rules out cycling. Arcs may be added between solves, but not nodes.
type Simplex struct {
	graph *Graph
	tree  []treeNode
	// price is the cost of a node's tree path to Outside.
	price []float64
	// direction is 1 for an empty arc, -1 for a full one and 0 for one in the tree.
	direction []int8
	tolerance float64
	cursor    int
}

type treeNode struct {
	parent, arc, depth    int32
	child, next, previous int32
	// climb is the cost of a unit from here to the parent.
	climb float64
}

// NewSimplex starts from a graph with no flow. It gives each node but a customer's an arc to Outside that is too
// dear to use, because the first tree needs one.
func NewSimplex(g *Graph) *Simplex {
	s := &Simplex{graph: g, tree: make([]treeNode, g.Nodes()), price: make([]float64, g.Nodes())}
	for v := range s.tree {
		s.tree[v].child = none
	}
	for v := int32(g.Nodes()) - 1; v > Outside; v-- {
		arc := g.nodes[v].first
		if !g.nodes[v].customer {
			arc = g.AddArc(v, Outside, Unlimited, g.escapeCost)
		}
		s.attach(v, g.Arcs[arc].To, int32(arc))
		s.refresh(v)
	}
	s.admitArcs()
	for _, node := range s.tree[1:] {
		s.direction[node.arc] = 0
	}
	return s
}

func (s *Simplex) admitArcs() {
	const relativeTolerance = 1e-12
	for _, arc := range s.graph.Arcs[len(s.direction):] {
		s.direction = append(s.direction, 1)
		s.tolerance = max(s.tolerance, relativeTolerance*math.Abs(arc.Cost))
	}
}

// Solve leaves the cheapest circulation on the graph's arcs, unless ctx ends first.
func (s *Simplex) Solve(ctx context.Context) error {
	s.admitArcs()
	for pivots := 0; ; pivots++ {
		if pivots%256 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		entering := s.enteringArc()
		if entering == none {
			return nil
		}
		s.pivot(entering)
	}
}

// enteringArc returns the most profitable arc of the next block of arcs that has any.
func (s *Simplex) enteringArc() int32 {
	const block = 128
	arcs, price := s.graph.Arcs, s.price
	best, bestCost := none, -s.tolerance
	for seen := 0; seen < len(arcs) && best == none; {
		end := min(len(arcs), s.cursor+block)
		for a := s.cursor; a < end; a++ {
			arc := &arcs[a]
			if cost := float64(s.direction[a]) * (arc.Cost + price[arc.To] - price[arc.From]); cost < bestCost {
				best, bestCost = a, cost
			}
		}
		seen += end - s.cursor
		s.cursor = end % len(arcs)
	}
	return int32(best)
}

// pivot sends flow round the cycle that an arc closes: down the tree to tail, across to head, and up.
func (s *Simplex) pivot(entering int32) {
	arc := &s.graph.Arcs[entering]
	tail, head := arc.From, arc.To
	if s.direction[entering] < 0 {
		tail, head = head, tail
	}
	apex := s.commonAncestor(tail, head)
	amount, blocked, inside, outside := arc.Capacity, int32(none), tail, head
	for v := tail; v != apex; v = s.tree[v].parent {
		if room := s.room(v, s.tree[v].parent); room < amount {
			amount, blocked = room, v
		}
	}
	for v := head; v != apex; v = s.tree[v].parent {
		if room := s.room(v, v); room <= amount {
			amount, blocked, inside, outside = room, v, head, tail
		}
	}
	if amount > 0 {
		arc.Flow += int64(s.direction[entering]) * amount
		s.sendUp(tail, apex, -amount)
		s.sendUp(head, apex, amount)
	}
	if blocked == none {
		s.direction[entering] *= -1
		return
	}
	leaving := s.tree[blocked].arc
	s.direction[entering], s.direction[leaving] = 0, 1
	if s.graph.Arcs[leaving].Flow > 0 {
		s.direction[leaving] = -1
	}
	s.rehang(inside, blocked, outside, entering)
}

func (s *Simplex) commonAncestor(a, b int32) int32 {
	for a != b {
		if s.tree[a].depth > s.tree[b].depth {
			a = s.tree[a].parent
		} else {
			b = s.tree[b].parent
		}
	}
	return a
}

// room returns how much can cross the arc above v, starting from the given end.
func (s *Simplex) room(v, from int32) int64 {
	arc := &s.graph.Arcs[s.tree[v].arc]
	if arc.From == from {
		return arc.Capacity - arc.Flow
	}
	return arc.Flow
}

func (s *Simplex) sendUp(v, apex int32, amount int64) {
	for ; v != apex; v = s.tree[v].parent {
		if arc := &s.graph.Arcs[s.tree[v].arc]; arc.From == v {
			arc.Flow += amount
		} else {
			arc.Flow -= amount
		}
	}
}

// rehang cuts off the subtree of top, makes its node root the new top, and hangs that below parent.
func (s *Simplex) rehang(root, top, parent, arc int32) {
	for v := root; ; {
		above, aboveArc := s.tree[v].parent, s.tree[v].arc
		s.detach(v)
		s.attach(v, parent, arc)
		if v == top {
			break
		}
		v, parent, arc = above, v, aboveArc
	}
	for v := root; ; {
		s.refresh(v)
		if child := s.tree[v].child; child != none {
			v = child
			continue
		}
		for v != root && s.tree[v].next == none {
			v = s.tree[v].parent
		}
		if v == root {
			return
		}
		v = s.tree[v].next
	}
}

func (s *Simplex) refresh(v int32) {
	node := &s.tree[v]
	node.depth = s.tree[node.parent].depth + 1
	s.price[v] = s.price[node.parent] + node.climb
}

func (s *Simplex) attach(v, parent, arc int32) {
	node := &s.tree[v]
	node.parent, node.arc, node.previous, node.next = parent, arc, none, s.tree[parent].child
	node.climb = s.graph.Arcs[arc].Cost
	if s.graph.Arcs[arc].From != v {
		node.climb = -node.climb
	}
	if node.next != none {
		s.tree[node.next].previous = v
	}
	s.tree[parent].child = v
}

func (s *Simplex) detach(v int32) {
	node := &s.tree[v]
	if node.previous == none {
		s.tree[node.parent].child = node.next
	} else {
		s.tree[node.previous].next = node.next
	}
	if node.next != none {
		s.tree[node.next].previous = node.previous
	}
}
