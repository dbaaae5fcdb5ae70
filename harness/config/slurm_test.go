package config

import (
	"testing"

	"lpscale/internal/option"
)

func TestTimeLimitsAreReadAsSlurmReadsThem(t *testing.T) {
	for word, want := range map[string]string{
		"12:00:00":   "0-12:00:00",
		"4:00":       "0-00:04:00",
		"90":         "0-01:30:00",
		"2-3":        "2-03:00:00",
		"1-2:30":     "1-02:30:00",
		"1-00:00:01": "1-00:01:00",
		"30m":        "0-00:30:00",
		"36h":        "1-12:00:00",
		"10s":        "0-00:01:00",
		"0":          "",
		"soon":       "",
	} {
		var limit TimeLimit
		err := limit.DecodeNode(option.Scalar(word))
		if (err != nil) != (want == "") || err == nil && limit.String() != want {
			t.Errorf("%s: %s, %v; want %q", word, limit, err, want)
		}
	}
}

func TestSettingsCannotAddLinesToAJobScript(t *testing.T) {
	for _, section := range []string{
		`{partition: "a\nrm x"}`,
		`{account: "a b"}`,
		`{qos: "$(id)"}`,
		`{options: ["--mem=1\nrm x"]}`,
		`{options: [rm]}`,
		`{options: [-N4]}`,
	} {
		if _, err := Parse("s.yaml", validConfig+"slurm: "+section, Overrides{}); err == nil {
			t.Errorf("%s was accepted", section)
		}
	}
}
