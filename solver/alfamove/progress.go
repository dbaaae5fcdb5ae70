package alfamove

import "math"

// slowestRate is the least that the residuals must fall in a step, relatively. Below it one subset would take days.
const slowestRate = 1e-12

// endless stands for the squared length of a projection that the iteration will not reach. It beats any other,
// so the master learns of it.
var endless = math.Inf(1)

// progress watches the paper's iteration on one subset. Its rate of convergence can only fall.
type progress struct {
	steps, checked int
	norm           float64
}

// isDue counts steps, and reports whether they have doubled since the last check.
func (p *progress) isDue(steps int) bool {
	p.steps += steps
	return p.steps >= max(2*p.checked, 8*foldEvery)
}

// hasStalled is the check, with the norm of the residuals.
func (p *progress) hasStalled(norm float64) bool {
	hasStalled := p.checked > 0 && norm > p.norm*(1-slowestRate*float64(p.steps-p.checked))
	p.checked, p.norm = p.steps, norm
	return hasStalled
}
