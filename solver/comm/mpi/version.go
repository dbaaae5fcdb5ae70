//go:build mpi

package mpi

/*
#cgo pkg-config: ompi
#include "mpi.h"

#ifdef OPEN_MPI
enum { is_open_mpi = 1 };
#else
enum { is_open_mpi = 0 };
#endif

static const char *library_version(void) {
	static char text[MPI_MAX_LIBRARY_VERSION_STRING];
	int length;
	MPI_Get_library_version(text, &length);
	return text;
}
*/
import "C"

import (
	"strings"

	"lpscale/internal/host"
)

func init() { host.HasMPICH = C.is_open_mpi == 0 }

// Version names the MPI library that is linked in. It needs no launcher.
func Version() string {
	name, _, _ := strings.Cut(strings.TrimSpace(C.GoString(C.library_version())), "\n")
	name, _, _ = strings.Cut(name, ",")
	return strings.Join(strings.Fields(strings.Replace(name, "Version:", "", 1)), " ")
}
