// Package lpfile reads and writes linear programs as MPS files and as sets of Matrix Market files.
//
// [Read] and [Write] choose the format by the file's ending, which is .mps or .mtx. Read tells fixed from free MPS by
// itself, and unpacks gzip. Where readers of MPS disagree, Read follows the manual's page on problems and returns a
// warning. A broken file gives an error with its line and the fix. Write uses only the features on which readers agree.
package lpfile
