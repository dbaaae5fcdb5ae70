// Package analysis turns the records of runs into speedups, confidence intervals and scalability boundaries.
//
// [Summarize] groups the runs into series. A [Series] is one curve, with a [Point] for each worker count L. With T(L)
// the median time and L₀ the smallest count,
//
//	speedup    S(L) = L₀·T(L₀)/T(L)
//	efficiency E(L) = S(L)/L
//
// The [Boundary] is the smallest L with the highest speedup. It counts as reached only if the speedup then falls by
// more than noise explains. Each count is compared with the best one for that, as in Gupta's subset selection.
//
// The interval of a time comes from order statistics, and that of a speedup from a percentile bootstrap. Noise is
// estimated by a one-way analysis of variance of the log times, after outliers have been set aside. [Gate.Compare] uses
// the same estimates in one-sided t-tests against a baseline. The manual's page on statistics gives the details.
//
// Every function that makes or changes a summary ends with one step, derive, which computes all that follows from the
// points. The functions are pure: the same records and seed always give the same summary.
package analysis
