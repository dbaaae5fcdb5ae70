/* An MPI program with a known serial fraction: amdahl STEPS FRACTION.
 * It integrates 4/(1+x*x) from 0 to 1. Rank 0 takes that fraction of the steps alone,
 * and then all ranks share the rest. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

static double integrate(long from, long to, long steps) {
	double sum = 0;
	for (long i = from; i < to; i++) {
		double x = (i + 0.5) / steps;
		sum += 4 / (1 + x * x);
	}
	return sum / steps;
}

int main(int argc, char **argv) {
	int rank, size;
	MPI_Init(&argc, &argv);
	MPI_Comm_rank(MPI_COMM_WORLD, &rank);
	MPI_Comm_size(MPI_COMM_WORLD, &size);
	if (argc != 3) {
		fprintf(stderr, "usage: amdahl STEPS FRACTION\n");
		MPI_Abort(MPI_COMM_WORLD, 2);
	}
	long steps = atof(argv[1]);
	long serial = steps * atof(argv[2]);
	long shared = steps - serial;

	MPI_Barrier(MPI_COMM_WORLD);
	double start = MPI_Wtime();
	double head = 0;
	if (rank == 0) {
		head = integrate(0, serial, steps);
	}
	MPI_Bcast(&head, 1, MPI_DOUBLE, 0, MPI_COMM_WORLD);
	double own = integrate(serial + shared * rank / size, serial + shared * (rank + 1) / size, steps);
	double rest = 0;
	MPI_Reduce(&own, &rest, 1, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
	if (rank == 0) {
		printf("pi %.9f in %.9f s\n", head + rest, MPI_Wtime() - start);
	}
	return MPI_Finalize();
}
