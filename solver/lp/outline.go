package lp

// Outline returns the corners, in order, of the feasible set of a problem with two variables,
// as far as it lies within reach of the origin along each axis.
func (p *Problem) Outline(reach float64) [][2]float64 {
	corners := [][2]float64{{-reach, -reach}, {reach, -reach}, {reach, reach}, {-reach, reach}}
	for _, h := range p.Inequalities() {
		beyond := func(v [2]float64) float64 { return h.A[0]*v[0] + h.A[1]*v[1] - h.B - 1e-12*reach }
		var kept [][2]float64
		for i, from := range corners {
			to := corners[(i+1)%len(corners)]
			if beyond(from) <= 0 {
				kept = append(kept, from)
			}
			if (beyond(from) <= 0) != (beyond(to) <= 0) {
				share := beyond(from) / (beyond(from) - beyond(to))
				kept = append(kept, [2]float64{from[0] + share*(to[0]-from[0]), from[1] + share*(to[1]-from[1])})
			}
		}
		corners = kept
	}
	return corners
}
