package slurm

import (
	"context"
	"slices"
	"strings"

	"lpscale/internal/host"
	"lpscale/internal/lazy"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// queued is a job that squeue still lists.
type queued struct {
	entry
	state, reason string
}

// finalStates are the states of a job that will run nothing more. Any other state, even one that a later
// Slurm adds, is that of a live job: taking it for ended would queue its work twice.
var finalStates = []string{
	"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED",
	"REVOKED", "TIMEOUT",
}

func (j queued) isLive() bool { return !slices.Contains(finalStates, j.state) }

func (j queued) isReport() bool { return j.task == reportTask }

// obstacles are the states and reasons, out of Slurm's whole list, that waiting does not change. The
// others, such as limits on what a user or a group runs at once, end when other jobs do.
var obstacles = []struct {
	pattern lazy.Regexp
	fix     string
}{
	{
		pattern: lazy.Compile(`^(PartitionTimeLimit|(QOS|Assoc)Max(Wall\w*|\w+Minutes)PerJob\w*|DeadLine)$`),
		fix:     "shorten slurm.time, or choose another partition or qos",
	},
	{
		pattern: lazy.Compile(`^(Partition(NodeLimit|Config)|BadConstraints|MaxMemPerLimit|` +
			`(QOS|Assoc)(Max\w*Per(Job|Node)|Min)\w*)$`),
		fix: "correct workers or the slurm section, so that each job is of a size that the site allows",
	},
	{
		pattern: lazy.Compile(`^(Invalid(Account|QOS)|(Account|QOS)NotAllowed|PartitionInactive|` +
			`BurstBufferOperation)$|` +
			// For these squeue prints the controller's own sentence.
			`(permitted to|can't) use this partition|^burst_buffer/`),
		fix: "correct the account, qos, partition or options in the slurm section",
	},
	{
		pattern: lazy.Compile(`^Reservation(Deleted|Invalid| .*(deleted|invalid).*)$`),
		fix:     "its reservation has ended or is not open to you, so correct or remove --reservation in slurm.options",
	},
	{
		pattern: lazy.Compile(`^(QOS|Assoc)Grp(Wall|` +
			`(CPU|Mem|Memory|Node|Energy|GRES|License|BB|Billing|Unknown)Minutes)(Limit)?$`),
		fix: "the time of the account or qos is used up, so ask for more or choose another",
	},
	{
		pattern: lazy.Compile(`^(JobHeld(User|Admin)|JobHoldMaxRequeue|.*requeued.(in.)?held.*|` +
			`REQUEUE_HOLD|RESV_DEL_HOLD|SPECIAL_EXIT)$`),
		fix: "it is held, so release it with scontrol release, or ask the cluster's staff",
	},
	{
		pattern: lazy.Compile(`^DependencyNeverSatisfied$`),
		fix:     "submit again",
	},
}

// obstacle returns what to do about a job that cannot start however long it waits, and nothing for any other.
func (j queued) obstacle() string {
	cause := j.state
	if cause == "PENDING" {
		cause = j.reason
	}
	for _, o := range obstacles {
		if o.pattern().MatchString(cause) {
			return o.fix
		}
	}
	return ""
}

func (j queued) isStuck() bool { return j.obstacle() != "" }

// checkReservation gives a job that waits for a reservation the reason ReservationInvalid if sbatch would now refuse
// it. Slurm 22.05 gives one reason whether a reservation is still to come or can never be used.
func (s *submitter) checkReservation(ctx context.Context, j queued) queued {
	if j.state != "PENDING" || j.reason != "Reservation" {
		return j
	}
	_, err := s.runSbatch(ctx, withCluster(j.Cluster, "--test-only", j.scriptPath())...)
	if outputContains(err, "reservation is invalid", "Access denied to requested reservation") {
		j.reason = "ReservationInvalid"
	}
	return j
}

func (j queued) describe() string {
	if j.reason == "" {
		return j.name() + " is " + j.state
	}
	return j.name() + " is " + j.state + " (" + j.reason + ")"
}

// accountingStates returns the final states of jobs, by ID, from the accounting database. Many sites
// have none, which is not an error.
func (s *jobSet) accountingStates(ctx context.Context, jobs []entry) map[string]string {
	states := map[string]string{}
	for _, cluster := range s.clusters() {
		own := list.Filter(jobs, func(j entry) bool { return j.Cluster == cluster })
		ids := list.Map(own, func(j entry) string { return j.ID })
		if len(ids) == 0 {
			continue
		}
		args := withCluster(cluster, "--noheader", "--parsable2", "--allocations",
			"--jobs="+strings.Join(ids, ","), "--format=JobID,State")
		out, _ := s.run(ctx, "sacct", args...)
		for _, m := range accountLine().FindAllStringSubmatch(out, -1) {
			// The database lags: a job that has left the queue is not running, even if listed as such.
			if !(queued{state: m[2]}).isLive() {
				states[m[1]] = m[2]
			}
		}
	}
	return states
}

// finalState returns the state in which a job ended, and the reason, from the log at the given path.
func finalState(log string) (state, reason string) {
	if !host.Exists(log) {
		return "CANCELLED", "it left no log, so it was cancelled before it started, or it could not write here, " +
			"or it is on another cluster"
	}
	return parseFinalState(text.Tail(log, 64<<10))
}
