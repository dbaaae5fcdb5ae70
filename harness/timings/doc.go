// Package timings reads a table of times or rates, as people and benchmarks save them, into the records of runs.
//
// [Columns.Read] works in four steps:
//
//  1. It finds the table in the file, which may be CSV, Markdown, or the output of a tool such as sacct or hyperfine.
//  2. It chooses the column of the worker count and the column of the result.
//  3. It reads each row as a run. A unit decides whether a number is a time or a rate.
//  4. It divides the runs into series by the columns that are settings.
//
// The fields of [Columns] override those choices. Where a table has two reasonable readings that give different
// numbers, Read does not guess. It returns an error that offers a command line for each reading.
package timings
