package host

import (
	"math"
	"os"
	"path/filepath"
	"testing"
)

func TestTheCPUQuotaIsReadAndRoundedDown(t *testing.T) {
	const v1, v2 = "4:memory:/x\n3:cpu,cpuacct:/a/b\n", "0::/a/b\n"
	for _, test := range []struct {
		groups string
		files  map[string]string
		want   int
	}{
		{v2, map[string]string{"a/b/cpu.max": "100000 100000"}, 1},
		{v2, map[string]string{"a/b/cpu.max": "max 100000", "a/cpu.max": "250000 100000"}, 2},
		{v2, map[string]string{"cpu.max": "50000 100000"}, 1},
		{v2, map[string]string{"a/b/cpu.max": "max 100000"}, math.MaxInt32},
		{v1, map[string]string{"cpu/a/b/cpu.cfs_quota_us": "150000", "cpu/a/b/cpu.cfs_period_us": "50000"}, 3},
		{v1, map[string]string{"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, math.MaxInt32},
	} {
		root := t.TempDir()
		test.files["../../../proc/self/cgroup"] = test.groups
		for name, content := range test.files {
			path := filepath.Join(root, "sys/fs/cgroup", name)
			if os.MkdirAll(filepath.Dir(path), 0o777) != nil || os.WriteFile(path, []byte(content), 0o666) != nil {
				t.Fatal("cannot write", path)
			}
		}
		if got := readQuota(root); got != test.want {
			t.Errorf("%v: got %d", test.files, got)
		}
	}
}
