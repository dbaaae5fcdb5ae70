package kernel

import "math"

// dot continues the sums in acc with a[j·stride]·b[j] for every j.
func dot(acc *Vec, a []Vec, stride int, b []Vec) {
	s0, s1, s2, s3, s4, s5, s6, s7 := acc[0], acc[1], acc[2], acc[3], acc[4], acc[5], acc[6], acc[7]
	for j := range b {
		u, v := &a[j*stride], &b[j]
		s0 = math.FMA(u[0], v[0], s0)
		s1 = math.FMA(u[1], v[1], s1)
		s2 = math.FMA(u[2], v[2], s2)
		s3 = math.FMA(u[3], v[3], s3)
		s4 = math.FMA(u[4], v[4], s4)
		s5 = math.FMA(u[5], v[5], s5)
		s6 = math.FMA(u[6], v[6], s6)
		s7 = math.FMA(u[7], v[7], s7)
	}
	acc[0], acc[1], acc[2], acc[3], acc[4], acc[5], acc[6], acc[7] = s0, s1, s2, s3, s4, s5, s6, s7
}

func iterate(m, r, y []Vec, k, limit int, live Mask, tol float64) (steps int, settled Mask) {
	stride := len(y)
	now, next := r[:k], r[stride:][:k]
	for ; steps < limit && settled == 0; steps++ {
		settled = live
		for i := range now {
			next[i] = now[i]
			dot(&next[i], m[i:], stride, now)
			for lane := range Lanes {
				y[i][lane] += now[i][lane]
				if settled != 0 && math.Abs(next[i][lane]) >= tol {
					settled &^= 1 << lane
				}
			}
		}
		now, next = next, now
	}
	copy(r, now)
	return steps, settled
}

func eliminate(dst, src []Vec, n int, include Mask, tiny float64) {
	pivot := src[:n]
	var length, inverse Vec
	dot(&length, pivot, 1, pivot)
	for lane := range Lanes {
		if include>>lane&1 != 0 && length[lane] > tiny {
			inverse[lane] = 1 / length[lane]
		}
	}
	for src = src[n:]; len(src) > 0; src, dst = src[n:], dst[n:] {
		var along Vec
		dot(&along, src, 1, pivot)
		for lane := range Lanes {
			factor := -(along[lane] * inverse[lane])
			for j := range pivot {
				dst[j][lane] = math.FMA(factor, pivot[j][lane], src[j][lane])
			}
		}
	}
}

func screen(d, rows []Vec, length *Vec, tol float64) (feasible Mask) {
	*length = Vec{}
	dot(length, d, 1, d)
	for lane := range Lanes {
		if withinRows(d, lane, rows, tol) {
			feasible |= 1 << lane
		}
	}
	return feasible
}

func withinRows(d []Vec, lane int, rows []Vec, tol float64) bool {
	for ; len(rows) > 0; rows = rows[len(d):] {
		var s0, s1, s2, s3, s4, s5, s6, s7 float64
		for j := range d {
			a, v := &rows[j], d[j][lane]
			s0 = math.FMA(a[0], v, s0)
			s1 = math.FMA(a[1], v, s1)
			s2 = math.FMA(a[2], v, s2)
			s3 = math.FMA(a[3], v, s3)
			s4 = math.FMA(a[4], v, s4)
			s5 = math.FMA(a[5], v, s5)
			s6 = math.FMA(a[6], v, s6)
			s7 = math.FMA(a[7], v, s7)
		}
		if s0 > tol || s1 > tol || s2 > tol || s3 > tol || s4 > tol || s5 > tol || s6 > tol || s7 > tol {
			return false
		}
	}
	return true
}
