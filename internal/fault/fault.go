// Package fault marks errors that the user can fix: a wrong flag, configuration or input file.
package fault

import (
	"errors"
	"fmt"
)

// ErrInterrupted says that the user ended the command. It is wrapped to say what was kept.
var ErrInterrupted = errors.New("interrupted")

// ErrRequest matches every error that blames the request.
var ErrRequest = errors.New("bad request")

type requestError struct{ error }

func (e requestError) Unwrap() error { return e.error }

func (requestError) Is(target error) bool { return target == ErrRequest }

// Requestf returns an error that blames the request. Its text should name the cause and the fix.
func Requestf(format string, args ...any) error {
	return requestError{fmt.Errorf(format, args...)}
}

// InFile is an error at a place in a file. Line 0 stands for the file as a whole.
type InFile struct {
	File  string
	Line  int
	Cause error
}

func (e InFile) Error() string {
	if e.Line > 0 {
		return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Cause)
	}
	return fmt.Sprintf("%s: %v", e.File, e.Cause)
}

func (e InFile) Unwrap() error { return e.Cause }

// At is Requestf for an error that is InFile.
func At(file string, line int, format string, args ...any) error {
	return requestError{InFile{File: file, Line: line, Cause: fmt.Errorf(format, args...)}}
}

// Refusal is a solver's reason for not starting on a problem.
type Refusal struct{ Reason error }

func (r Refusal) Error() string { return r.Reason.Error() }

func (r Refusal) Unwrap() error { return r.Reason }

// IsRequest reports whether err blames the request.
func IsRequest(err error) bool {
	return errors.Is(err, ErrRequest)
}

// Fatal marks the error of a run that would spoil every further run too, such as a full disk.
type Fatal struct{ Cause error }

func (f Fatal) Error() string { return f.Cause.Error() }

func (f Fatal) Unwrap() error { return f.Cause }
