package shell

import (
	"io"
	"os"
	"testing"

	"lpscale/internal/testenv"
)

func expect(t *testing.T, f *os.File, want Input) {
	t.Helper()
	if got := Examine(f, 0); got != want {
		t.Errorf("the input is %+v, want %+v", got, want)
	}
}

func TestAPipeIsNeitherWaitedForNorConsumed(t *testing.T) {
	r, w, err := os.Pipe()
	testenv.Must(t, err)
	defer r.Close()
	expect(t, r, Input{IsIdle: true})
	_, err = w.WriteString("600")
	testenv.Must(t, err)
	testenv.Must(t, w.Close())
	expect(t, r, Input{HasData: true})
	if data, _ := io.ReadAll(r); string(data) != "600" {
		t.Errorf("%q is left in the pipe", data)
	}
	expect(t, r, Input{})
}

func TestAFileThatIsPartlyReadIsNotNamed(t *testing.T) {
	f, err := os.Open(testenv.WriteFile(t, t.TempDir(), "in.txt", "12"))
	testenv.Must(t, err)
	defer f.Close()
	for _, want := range []Input{{HasData: true}, {}} {
		_, err = f.Read(make([]byte, 1))
		testenv.Must(t, err)
		expect(t, f, want)
	}
}
