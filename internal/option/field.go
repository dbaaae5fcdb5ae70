// Package option decodes YAML into typed structs. A field's tags describe it:
//
//	yaml      its key
//	default   its value where the key is absent
//	required  "true" where the key must be given
//	enum      the words that a string may be
//	min, max  the range of a number; with enum, the string may also be a whole number in it
//	doc       what it means, for the schema
//
// Decoding is strict, and every error gives a line and suggests a fix.
package option

import (
	"cmp"
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/internal/fault"
)

// field is a tagged field of a struct.
type field struct {
	reflect.StructField
	key string
}

func fieldsOf(t reflect.Type) []field {
	var fields []field
	for _, f := range reflect.VisibleFields(t) {
		if key, _, _ := strings.Cut(f.Tag.Get("yaml"), ","); key != "" && key != "-" && !f.Anonymous {
			fields = append(fields, field{StructField: f, key: key})
		}
	}
	return fields
}

// Keys returns the YAML keys of a struct's fields.
func Keys(options any) []string {
	var keys []string
	for _, f := range fieldsOf(reflect.Indirect(reflect.ValueOf(options)).Type()) {
		keys = append(keys, f.key)
	}
	return keys
}

// takesCount reports whether a string with an enum may also be a whole number.
func (f field) takesCount() bool { return f.Tag.Get("min") != "" }

func (f field) enum() []string {
	return strings.FieldsFunc(f.Tag.Get("enum"), func(r rune) bool { return r == ',' })
}

func (f field) bounds() (lo, hi float64) {
	lo, _ = strconv.ParseFloat(cmp.Or(f.Tag.Get("min"), "-inf"), 64) // Check refuses a bound that is no number
	hi, _ = strconv.ParseFloat(cmp.Or(f.Tag.Get("max"), "inf"), 64)
	return lo, hi
}

// defaultValue returns the field's default, which is its zero value unless a tag gives one.
func (f field) defaultValue() reflect.Value {
	v := reflect.New(f.Type).Elem()
	if text, ok := f.Tag.Lookup("default"); ok {
		if err := f.decode(Scalar(text), v); err != nil {
			panic(fmt.Sprintf("the default of %s: %v", f.Name, err))
		}
	} else if f.Type.Kind() == reflect.Struct {
		setDefaults(v)
	}
	return v
}

func setDefaults(v reflect.Value) {
	for _, f := range fieldsOf(v.Type()) {
		v.FieldByIndex(f.Index).Set(f.defaultValue())
	}
}

// Complete is for callers that build an options struct in Go: it gives the zero fields of *target
// their defaults, and checks the others as Decode would.
func Complete[T any](target *T) error {
	v := reflect.ValueOf(target).Elem()
	for _, f := range fieldsOf(v.Type()) {
		value := v.FieldByIndex(f.Index)
		if value.IsZero() {
			value.Set(f.defaultValue())
		} else if value.Kind() == reflect.String || value.CanInt() || value.CanFloat() {
			if err := f.decode(Scalar(fmt.Sprint(value)), value); err != nil {
				return fault.Requestf("%w", err)
			}
		}
	}
	return nil
}

// Pair is an option and its value as text.
type Pair struct {
	Key, Value string
	// IsDefault is set where leaving the option out would give the same value.
	IsDefault bool
}

// Pairs lists the options of a struct in the order of its fields. Those of a nested struct have
// dotted keys.
func Pairs(options any) []Pair {
	v := reflect.Indirect(reflect.ValueOf(options))
	var pairs []Pair
	for _, f := range fieldsOf(v.Type()) {
		value := v.FieldByIndex(f.Index)
		same := reflect.DeepEqual(value.Interface(), f.defaultValue().Interface())
		value = reflect.Indirect(value)
		if !value.IsValid() {
			continue
		}
		if value.Kind() != reflect.Struct {
			pairs = append(pairs, Pair{Key: f.key, Value: fmt.Sprint(value), IsDefault: same})
			continue
		}
		for _, inner := range Pairs(value.Interface()) {
			inner.Key = f.key + "." + inner.Key
			pairs = append(pairs, inner)
		}
	}
	return pairs
}

// Changed returns the options that differ from their defaults, as "key=value,key=value".
func Changed(options any) string {
	var words []string
	for _, p := range Pairs(options) {
		if !p.IsDefault {
			words = append(words, p.Key+"="+p.Value)
		}
	}
	return strings.Join(words, ",")
}

// Label formats a name with parameters as a command line does: "name:key=value,key=value", or just
// "name:16" where n is the only one.
func Label(name string, pairs []Pair) string {
	if len(pairs) == 1 && pairs[0].Key == "n" {
		return name + ":" + pairs[0].Value
	}
	separator := ":"
	for _, pair := range pairs {
		name += separator + pair.Key + "=" + pair.Value
		separator = ","
	}
	return name
}

// Scalar returns a node that holds text.
func Scalar(text string) *yaml.Node { return &yaml.Node{Kind: yaml.ScalarNode, Value: text} }

// Copy returns a pointer to a shallow copy of the struct that options points to, and anything else as it is.
func Copy[T any](options T) T {
	v := reflect.ValueOf(options)
	if v.Kind() != reflect.Pointer || v.Elem().Kind() != reflect.Struct {
		return options
	}
	c := reflect.New(v.Type().Elem())
	c.Elem().Set(v.Elem())
	return c.Interface().(T)
}
