package exercise

import (
	"cmp"
	"slices"
)

// recoverySlack lets a date that is a recovery time away, but for rounding, count.
const recoverySlack = 1e-9

// schedule is the dates of a contract, and the states that a holder can be in on each.
// Node 0 is today, which need not be an exercise date.
type schedule struct {
	times   []float64
	first   int      // the first node that is an exercise date: 0 or 1
	actions []Action // by rising volume
	most    []int    // the most actions that fit from each node on; 0 past the end
	rights  int      // Unlimited if the cap cannot bind
	watched int      // rights of the holder whose regions are reported
	window  int      // the farthest that a continuation looks ahead, in nodes
}

func newSchedule(c *Contract, rightsLeft int) *schedule {
	s := &schedule{times: c.Times, actions: slices.Clone(c.Actions), rights: c.Rights, watched: rightsLeft, window: 1}
	if c.Times[0] > 0 {
		s.times, s.first = slices.Concat([]float64{0}, c.Times), 1
	}
	slices.SortFunc(s.actions, func(a, b Action) int {
		return cmp.Or(cmp.Compare(a.Volume, b.Volume), cmp.Compare(b.Recovery, a.Recovery))
	})
	s.most = make([]int, len(s.times)+1)
	for node := len(s.times) - 1; node >= s.first; node-- {
		for _, a := range s.actions {
			next := s.next(node, a.Recovery)
			s.most[node] = max(s.most[node], 1+s.most[next])
			if next < len(s.times) {
				s.window = max(s.window, next-node)
			}
		}
	}
	s.most[0] = s.most[s.first]
	if s.watched >= s.most[0] {
		s.watched = Unlimited
	}
	if s.rights >= s.most[0] && s.watched == Unlimited {
		s.rights = Unlimited
	}
	return s
}

// next returns the first node on which a holder who acts on the given one is free.
func (s *schedule) next(node int, recovery float64) int {
	later := s.times[node+1:]
	free := s.times[node] + recovery - recoverySlack
	if len(later) == 0 || later[0] >= free {
		return node + 1
	}
	i, _ := slices.BinarySearch(later, free)
	return node + 1 + i
}

// level returns the index of the value of so many rights on a node; 0 is no value.
// Rights beyond those that can still be used add nothing, and share a level.
func (s *schedule) level(node, rights int) int {
	if s.rights == Unlimited {
		return min(1, rights, s.most[node])
	}
	return min(rights, s.most[node])
}

// after returns the level on the node next of a holder who acts at the given level.
func (s *schedule) after(next, level int) int {
	if s.rights != Unlimited {
		level--
	}
	return s.level(next, level)
}

// levels returns the lowest and highest level that matter on a node.
func (s *schedule) levels(node int) (low, high int) {
	fewest := max(1, min(s.rights, max(1, s.watched))-max(0, node-s.first))
	return max(1, s.level(node, fewest)), s.level(node, s.rights)
}

// steps counts the values that an induction computes.
func (s *schedule) steps() float64 {
	var n float64
	for node := range s.times {
		low, high := s.levels(node)
		n += float64(max(1, high-low+1))
	}
	return n
}

// shortestStep returns the least time between two nodes, or 0 if there is one node.
func (s *schedule) shortestStep() float64 {
	shortest := s.times[len(s.times)-1]
	for i, t := range s.times[1:] {
		shortest = min(shortest, t-s.times[i])
	}
	return shortest
}

func (s *schedule) largestVolume() float64 { return s.actions[len(s.actions)-1].Volume }

// mostVolume returns the most that a holder can take in all.
func (s *schedule) mostVolume() float64 {
	rounds := s.level(0, s.rights)
	if len(s.actions) == 1 && s.rights != Unlimited || float64(rounds*len(s.times)*len(s.actions)) > 5e6 {
		// Exact for one action. The other case is too large to price at all.
		return float64(rounds) * s.largestVolume()
	}
	best, fewer := make([]float64, len(s.times)+1), make([]float64, len(s.times)+1)
	for range rounds {
		if best, fewer = fewer, best; s.rights == Unlimited {
			fewer = best
		}
		for node := len(s.times) - 1; node >= s.first; node-- {
			best[node] = best[node+1]
			for _, a := range s.actions {
				best[node] = max(best[node], a.Volume+fewer[s.next(node, a.Recovery)])
			}
		}
	}
	return best[s.first]
}
