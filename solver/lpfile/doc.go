// Package lpfile reads linear programs from MPS files, CPLEX LP files and sets of Matrix Market files, and writes the
// first and the last.
//
// [Read] and [Write] choose the format by the file's ending, which is .mps, .lp or .mtx. Read tells fixed from free MPS
// by itself, and unpacks gzip and bzip2. [Options] reads a mixed-integer program as its relaxation. Where readers
// disagree, Read follows the manual's page on problem files and returns a warning. A broken file gives an error with
// its line and the fix. Write uses only the features on which readers agree.
package lpfile
