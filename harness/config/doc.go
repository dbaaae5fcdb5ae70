// Package config reads the YAML file that describes a sweep.
//
// [Read] takes a path or the name of a shipped configuration, and works in four steps:
//
//  1. It expands short forms, such as hypercube:16.
//  2. It applies the [Overrides] of the command line.
//  3. It decodes every key. An unknown key or a value out of range is an error that names its line and the fix.
//  4. It expands the lists. Each combination of a problem and a solver becomes a [Load], and each combination of a
//     backend's settings becomes a [Backend].
//
// The resulting [Config] holds no list of alternatives any more. The package plan crosses its loads with its backends.
// [Schema] describes the file for editors, and is made from the same structs that decode it.
package config
