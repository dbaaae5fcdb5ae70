// Package store keeps the results folder of a sweep.
//
// A [Folder] holds these files:
//
//	experiment.yaml   the configuration, and the [Manifest] that lists the planned runs
//	runs/ID.json      the last attempt at each run, as a [Record]
//	attempts/         earlier attempts at runs that were made again
//	builds/           the runs of earlier builds of a program
//	logs/             the output of programs, launchers and jobs
//
// A record is written whole, renamed into place, and ends with a checksum. So a sweep that is killed loses at most the
// run in progress, and a damaged record is noticed. [Folder.Load] reads all the records into [Runs].
//
// The file formats are stable: every later release must read what an earlier one wrote.
package store
