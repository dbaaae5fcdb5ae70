// Prints the size of its world, the threads of all ranks, and the most CPUs that a rank may use.
#define _GNU_SOURCE
#include <mpi.h>
#include <omp.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int main(int argc, char **argv) {
	int rank, size, own = 0, threads, cpus;
	cpu_set_t set;
	MPI_Init(&argc, &argv);
	MPI_Comm_rank(MPI_COMM_WORLD, &rank);
	MPI_Comm_size(MPI_COMM_WORLD, &size);
#pragma omp parallel reduction(+ : own)
	own++;
	MPI_Allreduce(&own, &threads, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
	sched_getaffinity(0, sizeof set, &set);
	own = CPU_COUNT(&set);
	MPI_Allreduce(&own, &cpus, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
	if (rank == size - 1)
		printf("world %d threads %d cpus %d says %s %s\n", size, threads, cpus, getenv("WORD"), getenv("SET_UP"));
	if (getenv("LINGER")) // a busy machine then has time to look at the ranks
		sleep(2);
	return MPI_Finalize();
}
