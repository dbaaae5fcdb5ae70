package runner

import (
	"testing"

	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/testenv"
)

func TestARunThatSlurmEndedIsNoSuccessWhateverItsExitStatus(t *testing.T) {
	t.Setenv("SLURM_JOB_ID", "2")
	for log, want := range map[string]store.Status{
		"done\n": store.OK,
		"*** STEP 2.1 ON node1 CANCELLED AT 2026-01-01T08:20:43 DUE TO NODE FAILURE ***\n": store.Failed,
		"srun: forcing job termination\n":                                                  store.Failed,
	} {
		e := Executor{Folder: store.Folder(t.TempDir())}
		testenv.WriteFile(t, string(e.Folder), "run.log", log)
		record := &store.Record{Status: store.OK, Log: "run.log"}
		testenv.Must(t, e.conclude(t.Context(), plan.Run{}, record, nil))
		if record.Status != want || record.CutShort != (want == store.Failed) {
			t.Errorf("%q gives %+v", log, record)
		}
	}
}
