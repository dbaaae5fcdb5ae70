package lp

// Outline returns the corners, in order, of the feasible set of a problem with two variables,
// clipped to the square [−reach, reach]².
func (p *Problem) Outline(reach float64) [][2]float64 {
	corners := [][2]float64{{-reach, -reach}, {reach, -reach}, {reach, reach}, {-reach, reach}}
	for _, h := range p.Inequalities() {
		violation := func(v [2]float64) float64 { return h.A[0]*v[0] + h.A[1]*v[1] - h.B - 1e-12*reach }
		var kept [][2]float64
		for i, from := range corners {
			to := corners[(i+1)%len(corners)]
			if violation(from) <= 0 {
				kept = append(kept, from)
			}
			if (violation(from) <= 0) != (violation(to) <= 0) {
				t := violation(from) / (violation(from) - violation(to))
				kept = append(kept, [2]float64{from[0] + t*(to[0]-from[0]), from[1] + t*(to[1]-from[1])})
			}
		}
		corners = kept
	}
	return corners
}
