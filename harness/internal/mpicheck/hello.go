package mpicheck

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"lpscale/harness/internal/launch"
	"lpscale/internal/lazy"
	"lpscale/internal/proc"
	"lpscale/internal/text"
)

// helloSource prints the size of its world, and runs the program in its arguments, which inherits any binding
// that MPI_Init has made. It does so before MPI_Finalize, after which Hydra 5 may drop a rank's output.
// It declares what it needs of each binary interface, so that it can be linked with the very library that
// the user's program has, without its headers.
const helloSource = `#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
extern char **environ;
#if defined STANDARD_ABI
typedef void *comm;
#define WORLD ((comm)0x101)
#elif defined OPEN_MPI
extern struct ompi_predefined_communicator_t ompi_mpi_comm_world;
typedef void *comm;
#define WORLD (&ompi_mpi_comm_world)
#else
typedef int comm;
#define WORLD 0x44000000
#endif
int MPI_Init(int *, char ***), MPI_Comm_size(comm, int *), MPI_Barrier(comm), MPI_Finalize(void);
int main(int argc, char **argv) {
	int size, status, count = 0;
	pid_t child;
	while (environ[count])
		count++;
	char **env = calloc(count + 1, sizeof *env); // MPI_Init changes some variables
	while (count--)
		env[count] = strdup(environ[count]);
	MPI_Init(NULL, NULL);
	MPI_Comm_size(WORLD, &size);
	printf("\nlpscale-world %d\n", size);
	fflush(stdout);
	if (posix_spawn(&child, argv[1], NULL, NULL, argv + 1, env) != 0)
		return 1;
	if (waitpid(child, &status, 0) < 0 || status != 0)
		return 1;
	MPI_Barrier(WORLD);
	return MPI_Finalize();
}
`

// Unbuilt marks the reason why there is no test program.
type Unbuilt struct{ error }

func buildHello(ctx context.Context, library launch.Library, path string) error {
	if library.Path == "" {
		return Unbuilt{fmt.Errorf("the file of the %s library is not known", library.Family)}
	}
	args := []string{
		"-fPIC", "-o", path, "-x", "c", "-", "-x", "none", library.Path,
		"-Xlinker", "-rpath=" + filepath.Dir(library.Path),
		"-Wl,--disable-new-dtags",     // or LD_LIBRARY_PATH would win over that
		"-Wl,--allow-shlib-undefined", // the library finds its own needs when it is loaded
	}
	if library.HasStandardABI() {
		args = append(args, "-DSTANDARD_ABI")
	} else if library.Family == launch.OpenMPI {
		args = append(args, "-DOPEN_MPI")
	}
	cc := exec.CommandContext(ctx, "cc", args...)
	cc.Stdin = strings.NewReader(helloSource)
	if out, err := cc.CombinedOutput(); err != nil {
		return Unbuilt{fmt.Errorf("cc: %w %s", err, text.RelevantLine(string(out), "error"))}
	}
	return nil
}

// ProbeWorld launches a probe behind a test program of the library, to see the world that its ranks get.
// If that fails, it launches the probe alone. Within one allocation ranks land alike, so each launch is made once.
// Its temporary files are named after name, and under returns the command that starts a program on the ranks.
func (c *Checker) ProbeWorld(
	ctx context.Context, name string, library launch.Library, probe []string, under func(argv []string) proc.Command,
) Probed {
	bare := under(probe)
	key := text.Shell(slices.Concat([]string{library.Path, bare.Dir}, bare.Env, bare.Argv)...)
	if seen, ok := c.probes[key]; ok {
		return seen
	}
	hello, err := filepath.Abs(c.Folder.Path("logs", name+".hello"))
	if err == nil {
		err = buildHello(ctx, library, hello)
	}
	seen := Probed{Err: err}
	if err == nil {
		defer os.RemoveAll(hello)
		seen = c.probe(ctx, name, under(append([]string{hello}, probe...)))
	}
	if noWorld := seen.Err; noWorld != nil {
		seen = c.probe(ctx, name, bare)
		seen.NoWorld = noWorld
	}
	if seen.Err != nil {
		seen.Err = fmt.Errorf("%w; every node must be able to run this binary", seen.Err)
	}
	if c.probes == nil {
		c.probes = map[string]Probed{}
	}
	c.probes[key] = seen
	return seen
}

var worldLine = lazy.Compile(`lpscale-world (\d+)`)

// smallestWorld returns the least size that the test program printed, or 0.
func smallestWorld(output string) int {
	smallest := 0
	for _, m := range worldLine().FindAllStringSubmatch(output, -1) {
		if size, _ := strconv.Atoi(m[1]); smallest == 0 || size < smallest {
			smallest = size
		}
	}
	return smallest
}
