// Package lp holds a linear program, converts it to equivalent forms, and verifies answers to it.
//
// A [Problem] is to minimise or maximise cᵀx + offset subject to
//
//	RowLo ≤ Ax ≤ RowHi,  Lo ≤ x ≤ Hi
//
// where any limit may be infinite. The [Matrix] A is read by columns, so a generator can draw a column on demand
// without storing it. A [Form] restates the problem for a solver that needs equations or non-negative variables.
//
// Each kind of answer has its own proof. [Problem.VerifyOptimal] checks a point against a known optimum or a dual
// solution, [Problem.VerifyInfeasible] checks a Farkas certificate, and [Problem.VerifyUnbounded] checks a ray.
package lp
