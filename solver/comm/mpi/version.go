//go:build mpi

package mpi

/*
#cgo pkg-config: ompi
#include "mpi.h"

static const char *library_version(void) {
	static char text[MPI_MAX_LIBRARY_VERSION_STRING];
	int length;
	MPI_Get_library_version(text, &length);
	return text;
}
*/
import "C"

import "strings"

// Version names the MPI library that is linked in. It needs no launcher.
func Version() string {
	name, _, _ := strings.Cut(strings.TrimSpace(C.GoString(C.library_version())), "\n")
	name, _, _ = strings.Cut(name, ",")
	return strings.Join(strings.Fields(strings.Replace(name, "Version:", "", 1)), " ")
}
