package calibrate

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"cosprice/internal/engine/vec"
)

// longestStep bounds a step in any coordinate: a factor of about 4 in a parameter.
const longestStep = 1.4

// stop says when a descent ends.
type stop struct {
	gain       float64 // a relative fall of the RMSE that is not worth a step
	iterations int
	seconds    float64 // of the whole search
}

// linear is the objective's linear model about a point.
type linear struct {
	*point
	columns [][]float64
	normal  *mat.SymDense // JᵀJ
	size    float64       // its trace
}

func (o *objective) linearize(ctx context.Context, p *point, w *vec.Arena) (linear, error) {
	columns, err := o.jacobian(ctx, p, w)
	l := linear{point: p, columns: columns, normal: mat.NewSymDense(len(p.x), nil)}
	for i, a := range columns {
		for j, b := range columns[:i+1] {
			l.normal.SetSym(i, j, vec.Dot(a, b))
		}
	}
	l.size = l.normal.Trace()
	return l, err
}

// predict returns the model's residuals at x.
func (l linear) predict(x []float64) []float64 {
	r := append([]float64(nil), l.residuals...)
	for j, column := range l.columns {
		vec.Combine(r, 1, r, x[j]-l.x[j], column)
	}
	return r
}

// solve returns the place in the box that minimises |r + Jδ|² + damping·|δ|², near enough:
// coordinates that would leave the box are pinned to its side, and the rest solved again.
func (l linear) solve(r []float64, damping float64, low, high []float64) []float64 {
	n := len(l.x)
	x, pinned := append([]float64(nil), l.x...), make([]bool, n)
	system, right := mat.NewSymDense(n, nil), mat.NewVecDense(n, nil)
	for again := true; again; {
		system.CopySym(l.normal)
		for i := range n {
			system.SetSym(i, i, system.At(i, i)+damping)
			right.SetVec(i, -vec.Dot(l.columns[i], r))
		}
		for i := range n {
			for j := 0; pinned[i] && j < n; j++ {
				if j != i {
					right.SetVec(j, right.AtVec(j)-system.At(i, j)*(x[i]-l.x[i]))
					system.SetSym(i, j, 0)
				}
			}
		}
		var factors mat.Cholesky
		if !factors.Factorize(system) {
			return l.x
		}
		_ = factors.SolveVecTo(right, right) // its only error is a warning of the condition
		again = false
		for i := range n {
			if free := l.x[i] + right.AtVec(i); !pinned[i] {
				x[i] = max(low[i], min(high[i], free))
				pinned[i] = free < low[i] || free > high[i]
				again = again || pinned[i]
			}
		}
	}
	return x
}

func norm(r []float64) float64 { return math.Sqrt(vec.Dot(r, r)) }

func distance(a, b []float64) (d float64) {
	for i := range a {
		d = max(d, math.Abs(a[i]-b[i]))
	}
	return d
}

// descent is a run of Levenberg and Marquardt's method. The damping is the same in every
// coordinate, so one that the quotes hardly feel stays where it is (Transtrum and Sethna 2012).
type descent struct {
	*objective
	linear    linear
	best      *point
	damping   float64 // over linear.size
	converged bool
}

// leastDamping is near the rounding of the normal equations.
const leastDamping = 1e-14

func (o *objective) descend(ctx context.Context, x []float64, damping float64, until stop, w *vec.Arena) (*descent, error) {
	start, err := o.evaluate(ctx, x, w)
	d := &descent{objective: o, best: start, damping: damping}
	if err != nil || math.IsInf(start.rms, 1) {
		return d, err
	}
	slow := 0
	for range until.iterations {
		if d.linear, err = o.linearize(ctx, d.best, w); err != nil {
			return d, err
		}
		before := d.best.rms
		enough := until.gain*before + o.volatility/100
		if d.converged = d.promise(1e-12) <= enough; d.converged || o.spent > until.seconds {
			break
		}
		if err := d.step(ctx, w); err != nil {
			return d, err
		}
		// In a curved valley the linear model keeps promising more than any step gives.
		if slow++; before-d.best.rms > enough {
			slow = 0
		}
		if slow == 3 || d.best.rms == before {
			d.converged = d.promise(1e-4) <= 1e-4*before+o.volatility
			break
		}
	}
	// No quote has the digits for a closer fit to mean anything.
	d.converged = d.converged || d.best.rms < medium.volatility
	return d, nil
}

// promise returns by how much the linear model says that a step would lower the RMSE.
func (d *descent) promise(damping float64) float64 {
	l := d.linear
	// A coordinate pinned far from the point can spoil a step, and that is no sign of a minimum.
	for ; damping < 1e3; damping *= 100 {
		x := l.solve(l.residuals, damping*l.size, d.low, d.high)
		if gain := l.rms - norm(l.predict(x)); gain >= 0 && distance(x, l.x) <= longestStep {
			return gain
		}
	}
	return 0
}

// step raises the damping until it finds a better point, or gives up.
func (d *descent) step(ctx context.Context, w *vec.Arena) error {
	l := d.linear
	for tries := 0; tries < 8 && d.damping < 1e6; {
		x := l.solve(l.residuals, d.damping*l.size, d.low, d.high)
		promised := l.rms - norm(l.predict(x))
		if !(promised > 0) || distance(x, l.x) > longestStep {
			d.damping *= 3
			continue
		}
		trial, err := d.evaluate(ctx, x, w)
		if err == nil && l.rms-trial.rms < 0.75*promised && !math.IsInf(trial.rms, 1) {
			trial, err = d.bend(ctx, trial, w)
		}
		if err != nil {
			return err
		}
		ratio := (l.rms - trial.rms) / promised
		switch tries++; {
		case ratio > 0.5:
			d.damping = max(leastDamping, d.damping/10)
		case ratio < 0.2:
			d.damping *= float64(3 * tries)
		}
		if ratio > 0 {
			d.best = trial
			break
		}
	}
	return nil
}

// bend returns the better of a trial and its correction. What the linear model missed at
// the trial is the valley's curvature, and solving again with it follows the valley.
func (d *descent) bend(ctx context.Context, trial *point, w *vec.Arena) (*point, error) {
	l := d.linear
	r := l.predict(trial.x)
	vec.Combine(r, -1, r, 1, trial.residuals)
	vec.Combine(r, 1, r, 1, l.residuals)
	x := l.solve(r, d.damping*l.size, d.low, d.high)
	if !(distance(x, trial.x) < distance(trial.x, l.x)) {
		return trial, nil
	}
	bent, err := d.evaluate(ctx, x, w)
	if bent.rms < trial.rms {
		return bent, err
	}
	return trial, err
}
