// Package slurm runs a sweep as batch jobs: one for each worker count, and a last one that writes the report.
//
// [Submit] writes the job scripts into the results folder, queues the jobs and returns. [Run] also waits for them.
// Each job starts a copy of this binary, which calls [ServeJob] to make the runs of its worker count. [ReadStatus] and
// [Cancel] take the results folder, so they work from any later login.
//
// The stored runs alone decide what is done, and Slurm is asked only what is in its queue. So the package needs no
// accounting database. After a cancel, a requeue or a dead node, calling Submit again queues exactly the missing work.
package slurm
