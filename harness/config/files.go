package config

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/internal/host"
	"lpscale/internal/option"
	"lpscale/internal/placeholder"
	"lpscale/internal/text"
)

// Template is a file to write into a run's folder, and the one that it is made from.
type Template struct {
	Name, File string

	content string
	// placeholders are the names that it holds in braces.
	placeholders []string
}

// Templates are in the order of the file.
type Templates []Template

// DecodeNode implements option.Custom.
func (t *Templates) DecodeNode(n *yaml.Node) error {
	if n.Kind != yaml.MappingNode {
		return option.Errorf(n, "expected names with files here; write them like {input.txt: input.template}")
	}
	for key, value := range option.Entries(n) {
		if !filepath.IsLocal(key.Value) || filepath.Clean(key.Value) == "." {
			return option.Errorf(key, "the template %s is outside the run's folder; give it a plain name",
				text.Quote(key.Value))
		}
		if value.Kind != yaml.ScalarNode || value.Value == "" {
			return option.Errorf(value, "%s takes the path of one file; write one", text.Quote(key.Value))
		}
		*t = append(*t, Template{Name: key.Value, File: value.Value})
	}
	return nil
}

// Schema implements option.Described.
func (*Templates) Schema() *option.Schema { return &option.Schema{Type: "object"} }

const maxTemplateBytes = 16 << 20

// readTemplates reads each file byte for byte, as the program may need their encoding and line ends.
func (c *Command) readTemplates(entry *yaml.Node) error {
	for i := range c.Templates {
		t := &c.Templates[i]
		path := absolute(placeholder.Command.Fill(t.File, c.Params.byName()), c.Dir)
		info, err := os.Stat(path)
		if err == nil && (!info.Mode().IsRegular() || info.Size() > maxTemplateBytes) {
			err = fmt.Errorf("%s is no plain file of up to %s", path, text.Bytes(maxTemplateBytes))
		}
		var data []byte
		if err == nil {
			data, err = os.ReadFile(path)
		}
		if err != nil {
			return option.Errorf(option.Get(entry, "templates"), "cannot read the template for %s: %v; "+
				"write NAME: FILE, with FILE relative to dir", text.Quote(t.Name), err)
		}
		t.content = string(data)
		t.placeholders = slices.Compact(slices.Sorted(slices.Values(placeholder.Command.Names(t.content))))
	}
	return nil
}

// FillTemplates returns the name and the content of each template for one run.
func (c *Command) FillTemplates(run Placeholders) Values {
	values := c.values(run)
	var files Values
	for _, t := range c.Templates {
		name := placeholder.Command.Fill(t.Name, values)
		files = append(files, Value{Name: name, Text: placeholder.Command.FillKnown(t.content, values)})
	}
	return files
}

// InputFiles returns the files that inputs and stdin name at a worker count, as they are written or relative to Dir.
// What the runs themselves write is none of them.
func (c *Command) InputFiles(run Placeholders) ([]string, error) {
	values := c.values(run)
	values["repeat"] = "*"
	if !c.Params.has("nodes") && !c.own.has("nodes") {
		values["nodes"] = "*"
	}
	isWritten := func(name string) bool {
		is := func(pattern string) bool {
			ok, _ := filepath.Match(filepath.Clean(placeholder.Command.Fill(pattern, values)),
				filepath.Clean(name)) // else it is no match
			return ok
		}
		return is(c.Output) || is(c.Solution) ||
			slices.ContainsFunc(c.Templates, func(t Template) bool { return is(t.Name) })
	}
	var files []string
	for _, written := range append(slices.Clone(c.Inputs), c.Stdin) {
		pattern := placeholder.Command.Fill(written, values)
		if pattern == "" || isNoOwnFile(written) || written == c.Stdin && isWritten(pattern) {
			continue
		}
		found, err := c.glob(pattern)
		if err != nil || found == nil {
			return nil, fmt.Errorf("no file matches the input %s (%w); check its path, which is relative to %s",
				text.Quote(pattern), cmp.Or(err, fs.ErrNotExist), c.Dir)
		}
		files = append(files, slices.DeleteFunc(found, isWritten)...)
	}
	slices.Sort(files)
	return slices.Compact(files), nil
}

// isNoOwnFile reports whether a key that may name a file of the user's is empty, or names the problem.
func isNoOwnFile(written string) bool {
	return written == "" || holds([]string{written}, ProblemMPS) || holds([]string{written}, ProblemMTX)
}

// glob returns the files that a pattern matches, and those within the folders that it matches.
func (c *Command) glob(pattern string) (files []string, err error) {
	matches := []string{absolute(pattern, c.Dir)}
	if _, err := os.Stat(matches[0]); err != nil {
		if matches, err = filepath.Glob(absolute(pattern, literally(c.Dir))); err != nil {
			return nil, err
		}
	}
	for _, match := range matches {
		if info, err := os.Stat(match); err == nil && info.IsDir() {
			match += string(filepath.Separator) // which follows a link
		}
		err := filepath.WalkDir(match, func(path string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			if relative, _ := filepath.Rel(c.Dir, path); filepath.IsLocal(relative) {
				path = relative
			}
			files = append(files, path)
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return files, nil
}

// Digests caches the digests of files by their paths.
type Digests map[string]string

// WithInputs returns the command with the contents of its inputs at a worker count as part of its Content.
func (c *Command) WithInputs(run Placeholders, digests Digests) (*Command, error) {
	if c.Inputs == nil && c.Stdin == "" {
		return c, nil
	}
	files, err := c.InputFiles(run)
	with := *c
	with.stamp = c.stampOf(files)
	var contents strings.Builder
	hash := fnv.New32()
	for _, file := range files {
		path := absolute(file, c.Dir)
		if digests[path] == "" {
			digests[path] = host.FileDigest(path)
		}
		fmt.Fprintf(&contents, "%q %s ", file, digests[path])
		fmt.Fprint(hash, digests[path])
	}
	with.files = contents.String()
	with.inputsHash = fmt.Sprintf("%08x", hash.Sum32())
	return &with, err
}

// InputsHash identifies the contents that WithInputs found, wherever their files are. It is empty without inputs.
func (c *Command) InputsHash() string { return c.inputsHash }

func (c *Command) stampOf(files []string) string {
	var stamp strings.Builder
	for _, file := range files {
		if info, err := os.Stat(absolute(file, c.Dir)); err == nil {
			fmt.Fprintln(&stamp, file, info.Size(), info.ModTime().UnixNano())
		}
	}
	return stamp.String()
}

// InputsHaveChanged reports whether the contents of the inputs are no longer those that WithInputs found.
func (c *Command) InputsHaveChanged(run Placeholders) bool { return c.ChangedInputs(run) != nil }

// ChangedInputs returns the inputs that have changed, appeared or gone since WithInputs.
func (c *Command) ChangedInputs(run Placeholders) (changed []string) {
	files, _ := c.InputFiles(run) // those that are gone have changed
	if c.stampOf(files) == c.stamp {
		return nil
	}
	now, _ := c.WithInputs(run, Digests{})
	before := c.inputDigests()
	for file, digest := range now.inputDigests() {
		if old, ok := before[file]; !ok || old != digest {
			changed = append(changed, file)
		}
		delete(before, file)
	}
	for file := range before {
		// A pattern that matches nothing any more leaves no list, although the other inputs are still there.
		if files != nil || !host.Exists(absolute(file, c.Dir)) {
			changed = append(changed, file)
		}
	}
	if changed == nil && now.files != c.files { // they could not be listed
		changed = slices.Collect(maps.Keys(before))
	}
	slices.Sort(changed)
	return changed
}

// inputDigests returns the digests that WithInputs found, by the names of their files.
func (c *Command) inputDigests() Digests {
	digests := Digests{}
	for rest := c.files; rest != ""; {
		quoted, _ := strconv.QuotedPrefix(rest) // WithInputs has quoted it
		file, _ := strconv.Unquote(quoted)      // likewise
		digests[file], rest, _ = strings.Cut(rest[len(quoted)+1:], " ")
	}
	return digests
}
