//go:build !linux

package host

import (
	"io/fs"
	"time"
)

// ProcessStart returns when this process began, as far as that is known.
func ProcessStart() time.Time { return ProgramStart }

// IdentityOf returns nothing, so a file is known by its size and time of modification alone.
func IdentityOf(fs.FileInfo) FileIdentity { return FileIdentity{} }

func allowedCPUs() []int { return everyCPU() }
