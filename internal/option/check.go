package option

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"

	"lpscale/internal/lazy"
	"lpscale/internal/text"
)

var validKey = lazy.Compile(`^[a-z][a-z0-9_]*$`)

// Check returns an error unless Decode can fill target, without losing a value that it already holds.
// No option may take one of the reserved keys.
func Check(target any, reserved ...string) error {
	v := reflect.ValueOf(target)
	if v.Kind() != reflect.Pointer || v.Elem().Kind() != reflect.Struct {
		return fmt.Errorf("%T is not a pointer to a struct of options", target)
	}
	return checkStruct(v.Elem(), reserved)
}

func checkStruct(v reflect.Value, taken []string) error {
	for _, f := range reflect.VisibleFields(v.Type()) {
		if err := checkTags(f.Tag); err != nil {
			return fmt.Errorf("the field %s: %w", f.Name, err)
		}
	}
	for _, f := range fieldsOf(v.Type()) {
		if !validKey().MatchString(f.key) || slices.Contains(taken, f.key) {
			return fmt.Errorf("the field %s cannot have the key %q; choose an unused one of lower-case letters, "+
				"digits and _", f.Name, f.key)
		}
		taken = append(slices.Clip(taken), f.key)
		value, err := v.FieldByIndexErr(f.Index)
		if err == nil {
			err = f.check(value)
		}
		if err != nil {
			return fmt.Errorf("the field %s: %w", f.Name, err)
		}
	}
	return nil
}

var (
	tagName   = lazy.Compile(`(\w+):"(?:[^"\\]|\\.)*"`)
	knownTags = []string{"yaml", "default", "required", "enum", "min", "max", "doc"}
)

// checkTags catches tags that would be ignored.
func checkTags(tag reflect.StructTag) error {
	for _, m := range tagName().FindAllStringSubmatch(string(tag), -1) {
		name := m[1]
		if slices.Contains(knownTags, name) && tag.Get("yaml") == "" {
			return fmt.Errorf("it has the tag %s but no key; add a yaml tag", name)
		}
		isNear := func(known string) bool { return len(known) > 4 && text.IsNear(name, known) }
		if !slices.Contains(knownTags, name) && slices.ContainsFunc(knownTags, isNear) {
			return fmt.Errorf("unknown tag %s; %s", name, text.Suggest(name, knownTags))
		}
	}
	return nil
}

func (f field) check(value reflect.Value) error {
	if !f.IsExported() {
		return errors.New("it has a key but is not exported; capitalise its name")
	}
	if f.Type.Kind() == reflect.Struct {
		return checkStruct(value, nil)
	}
	element := f.Type
	if kind := element.Kind(); kind == reflect.Slice || kind == reflect.Pointer {
		element = element.Elem()
	}
	supported := []reflect.Kind{reflect.Bool, reflect.Int, reflect.Int64, reflect.Float64, reflect.String}
	if !slices.Contains(supported, element.Kind()) {
		return fmt.Errorf("its type is %s; use bool, int, int64, float64, string or time.Duration, "+
			"a slice of or pointer to one of them, or a struct", f.Type)
	}
	for _, name := range []string{"min", "max"} {
		if bound, ok := f.Tag.Lookup(name); ok {
			if _, err := strconv.ParseFloat(bound, 64); err != nil {
				return fmt.Errorf("its %s is %q; write a number", name, bound)
			}
		}
	}
	fallback := reflect.New(f.Type).Elem()
	if word, ok := f.Tag.Lookup("default"); ok {
		if err := f.decode(Scalar(word), fallback); err != nil {
			return fmt.Errorf("its default: %w", err)
		}
	}
	if !value.IsZero() && !reflect.DeepEqual(value.Interface(), fallback.Interface()) {
		return fmt.Errorf("it is set to %v, which decoding would replace; give it a default tag instead", value)
	}
	return nil
}
