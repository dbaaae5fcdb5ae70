package main

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"lpscale/harness/analysis"
	"lpscale/internal/testenv"
)

// randomHistory is a repository whose branch main has grown by random commits, merges, pulls and rebases.
type randomHistory struct {
	user
	// tips are the commits that main has been at, the oldest first. From firstBad on, they have the planted commit.
	tips     []string
	firstBad int
	planted  string
}

func newRandomHistory(t *testing.T, random *rand.Rand, pushes int) randomHistory {
	h := randomHistory{user: newUser(t).inCostRepository(), firstBad: 1 + random.IntN(pushes)}
	// Most dates are tied, and some clocks are wrong.
	tick := func() {
		h.env = []string{fmt.Sprintf("GIT_COMMITTER_DATE=%d +0000", 1700000000+max(random.IntN(5)-2, 0))}
	}
	tick()
	h.tips = []string{h.commit("Start")}
	for push := 1; push <= pushes; push++ {
		h.git("checkout", "--quiet", "-B", "work", h.tips[random.IntN(push)])
		commits := 1 + random.IntN(2)
		slow := random.IntN(commits)
		for i := range commits {
			tick()
			name := fmt.Sprintf("file-%d-%d", push, i)
			if push == h.firstBad && i == slow {
				name = "slow-planted"
			}
			h.write(name, name)
			h.commit(name)
		}
		tick()
		h.shellGit([][]string{
			{"checkout main", "merge --no-ff --no-edit work"},
			{"merge --no-edit main", "checkout -B main"},
			{"rebase main", "checkout -B main"},
		}[random.IntN(3)])
		h.tips = append(h.tips, h.git("rev-parse", "HEAD"))
	}
	h.planted = h.git("log", "--format=%H", "--grep=^slow-planted")
	return h
}

func (u user) shellGit(commands []string) {
	for _, command := range commands {
		u.git(strings.Fields(command)...)
	}
}

// measure writes the summary of each tip as CI would, and again as an earlier release wrote it.
func (h randomHistory) measure() {
	for _, tip := range h.tips {
		h.git("checkout", "--quiet", tip)
		h.run(0, "run", "s.yaml", "--no-plots", "--out", "../runs/"+tip)
		s := h.summary("../runs/" + tip)
		s.Series[0].Commit.Ancestors = ""
		s.Series[0].Commit.Count = 0
		old, err := json.Marshal(s)
		testenv.Must(h, err)
		h.write("../"+tip+".json", string(old))
	}
	h.git("checkout", "--quiet", "main")
}

// contents changes with any byte or mode of the working tree and of the repository.
func (u user) contents() string {
	return u.shell(`find . -printf '%p %m\n' | sort; find . -type f -exec cksum {} + | sort`)
}

// checkHistory fails unless a history of the tips finds the planted step, or may and does say that it cannot.
func (h randomHistory) checkHistory(u user, pattern string, mayRefuse bool) {
	args := []string{"history", "--json", "--no-plots", "--noise", "0", "--out", h.path("../page")}
	for _, tip := range slices.Sorted(slices.Values(h.tips)) {
		args = append(args, h.path(fmt.Sprintf(pattern, tip)))
	}
	var got analysis.History
	testenv.Must(h, json.Unmarshal(u.run(1, args...).stdout.Bytes(), &got))
	if mayRefuse && got.Unjudged != "" {
		return
	}
	var order []string
	for _, e := range got.Entries {
		order = append(order, e.Name)
	}
	if got.Unjudged != "" || !slices.Equal(order, h.tips) || len(got.Changes) != 1 {
		h.Fatalf("%s in %s: got %+v, want the order %v", pattern, u.dir, got, h.tips)
	}
	if step := got.Changes[0]; step.At != h.tips[h.firstBad] || !step.FollowsGap && !h.brings(step.At) {
		h.Errorf("%s in %s: got %+v, but %s is planted", pattern, u.dir, step, h.planted)
	}
}

// brings reports whether a commit is the planted one, or the merge that brings that into its line of first parents.
func (h randomHistory) brings(hash string) bool {
	return strings.Contains(h.git("rev-list", hash+"^.."+hash), h.planted)
}

func TestHistoryAndBisectFindAStepInRandomRepositories(t *testing.T) {
	t.Parallel()
	histories := 2
	if testenv.IsSlow() {
		histories = 12
	}
	for seed := range histories {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			parallel(t)
			random := rand.New(rand.NewPCG(uint64(seed), 3))
			h := newRandomHistory(t, random, 3+seed/3)
			h.measure()
			h.write("app", "staged")
			h.git("add", "app")
			h.write("app", "changed")
			h.write("slow-untracked", "")
			before := h.contents()

			elsewhere := h.user
			elsewhere.dir = t.TempDir()
			h.checkHistory(h.user, "../%s.json", false)
			h.checkHistory(elsewhere, "../%s.json", true)
			h.checkHistory(elsewhere, "../runs/%s", false)

			// Any commit that lacks the planted one is good, on whichever branch it is.
			good := strings.Fields(h.git("rev-list", h.tips[h.firstBad-1]))
			b := h.bisect(0, "--good", good[random.IntN(len(good))], "--bad", "main", "--noise", "0")
			isMerge := strings.Contains(strings.Join(b.Warnings, "\n"), "is a merge")
			if b.FirstBad != h.planted && (!isMerge || !h.brings(b.FirstBad)) {
				t.Errorf("got %+v, but %s is planted", b, h.planted)
			}
			if after := h.contents(); after != before {
				t.Errorf("the repository was\n%s\nand is now\n%s", before, after)
			}
		})
	}
}
