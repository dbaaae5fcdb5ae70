// Package generators builds families of linear programs of any size.
//
// A [Generator] is a struct whose fields are the family's parameters. Its Shape method gives the size of the problem
// without building anything, so that a sweep can be refused before it takes memory. Its Build method returns the
// problem, with the optimum where that is known:
//
//	p := generators.Hypercube{N: 16}.Build()
//
// [Hypercube] and [KleeMinty] are the two families of the AlFaMove paper. [Sparse] is that of the Newton paper, and
// [Random] has random cuts. The same parameters give the same problem on every machine and in every release, because
// stored runs are found by those parameters.
package generators
