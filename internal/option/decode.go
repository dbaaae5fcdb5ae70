package option

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"gopkg.in/yaml.v3"

	"lpscale/internal/fault"
	"lpscale/internal/text"
)

// Error is an error in the YAML input. Its line is 0 where the node came from the command line.
type Error struct {
	Line    int
	Message string
}

func (e *Error) Error() string { return e.Message }

// Is makes an Error blame the request even before Locate has named its file.
func (*Error) Is(target error) bool { return target == fault.ErrRequest }

// Errorf returns an Error at a node.
func Errorf(at *yaml.Node, format string, args ...any) error {
	return &Error{Line: at.Line, Message: fmt.Sprintf(format, args...)}
}

// Custom is a type that reads its own YAML.
type Custom interface {
	DecodeNode(n *yaml.Node) error
}

var nodeType = reflect.TypeFor[*yaml.Node]()

// Decode fills the struct that target points to from a mapping, or with its defaults from nil.
// The keys in extraKeys are accepted and left to the caller. A field of type *yaml.Node takes its
// node as it is.
func Decode(n *yaml.Node, target any, extraKeys ...string) error {
	if n == nil {
		n = Mapping()
	}
	return decodeStruct(n, reflect.ValueOf(target).Elem(), extraKeys)
}

func decodeStruct(n *yaml.Node, v reflect.Value, extraKeys []string) error {
	fields := fieldsOf(v.Type())
	known := slices.Concat(extraKeys, Keys(v.Interface()))
	if n.Kind != yaml.MappingNode && !IsNull(n) {
		return Errorf(n, "expected lines of the form key: value here, with keys among %s", strings.Join(known, ", "))
	}
	setDefaults(v)
	for key, value := range Entries(n) {
		i := slices.Index(known, strings.ToLower(key.Value))
		if i < 0 {
			return Errorf(key, "unknown key %s; %s", text.Quote(key.Value), text.Suggest(key.Value, known))
		}
		if i < len(extraKeys) {
			continue // left to the caller
		}
		f := fields[i-len(extraKeys)]
		if err := f.decode(value, v.FieldByIndex(f.Index)); err != nil {
			return err
		}
	}
	for _, f := range fields {
		if f.Tag.Get("required") != "" && Get(n, f.key) == nil {
			return Errorf(n, "the key %q is missing; add it (%s)", f.key, f.Tag.Get("doc"))
		}
	}
	return nil
}

func (f field) decode(n *yaml.Node, v reflect.Value) error {
	if IsNull(n) && v.Kind() != reflect.Struct {
		return Errorf(n, "%s has no value; give one or remove the key", f.key)
	}
	if custom, ok := v.Addr().Interface().(Custom); ok {
		return custom.DecodeNode(n)
	}
	switch {
	case v.Type() == nodeType:
		v.Set(reflect.ValueOf(n))
	case v.Kind() == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		return f.decode(n, v.Elem())
	case v.Kind() == reflect.Struct:
		return decodeStruct(n, v, nil)
	case v.Kind() == reflect.Slice:
		items := Items(n)
		v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
		for i, item := range items {
			if err := f.decode(item, v.Index(i)); err != nil {
				return err
			}
		}
	case n.Kind == yaml.MappingNode && n.Style == yaml.FlowStyle && v.Kind() == reflect.String:
		return Errorf(n, "%s takes text here, but YAML reads {…} as a mapping; "+
			`put it in quotes, as in "{workers}"`, f.key)
	case n.Kind != yaml.ScalarNode:
		return Errorf(n, "%s takes a single value, not a list or a mapping; write one", f.key)
	default:
		return f.decodeScalar(n, v)
	}
	return nil
}

// decodeScalar reads the text itself, not YAML's guess at its type, so that 12:00:00 stays a
// time and 010 is ten.
func (f field) decodeScalar(n *yaml.Node, v reflect.Value) error {
	word := strings.ToLower(strings.TrimSpace(n.Value))
	switch {
	case v.Type() == reflect.TypeFor[time.Duration]():
		d, err := time.ParseDuration(strings.ReplaceAll(word, " ", ""))
		if seconds, ok := text.Duration(word); err != nil && ok && seconds < 1e9 {
			d = time.Duration(seconds * float64(time.Second))
			err = nil
		}
		if err != nil || d <= 0 {
			return Errorf(n, "%s is %s; write a positive time with its unit, such as 90s, 30m or 2h",
				f.key, text.Quote(n.Value))
		}
		v.SetInt(int64(d))
	case v.Kind() == reflect.Bool:
		i := slices.Index([]string{"true", "false", "yes", "no", "on", "off"}, word)
		if i < 0 {
			return Errorf(n, "%s is %s; write true or false", f.key, text.Quote(n.Value))
		}
		v.SetBool(i%2 == 0)
	case v.Kind() != reflect.String:
		lo, hi := f.bounds()
		x, err := Number(n, f.key, v.CanInt(), lo, hi)
		if err != nil {
			return err
		}
		v.Set(reflect.ValueOf(x).Convert(v.Type()))
	case len(f.enum()) == 0:
		v.SetString(n.Value)
	case slices.Contains(f.enum(), word):
		v.SetString(word)
	case f.takesCount():
		lo, hi := f.bounds()
		count, err := Number(n, f.key, true, lo, hi)
		if err != nil {
			return Errorf(n, "%s is %s; write a whole number from %g, or %s",
				f.key, text.Quote(n.Value), lo, strings.Join(f.enum(), " or "))
		}
		v.SetString(strconv.Itoa(int(count)))
	default:
		return Errorf(n, "%s cannot be %s; %s", f.key, text.Quote(n.Value), text.Suggest(word, f.enum()))
	}
	return nil
}

// Number reads a finite number in [lo, hi] from a scalar. name is what messages call it.
func Number(n *yaml.Node, name string, whole bool, lo, hi float64) (float64, error) {
	word := strings.ReplaceAll(strings.TrimSpace(n.Value), "_", "")
	x, err := text.Number(word)
	if whole {
		lo, hi = max(lo, -1e15), min(hi, 1e15)
	}
	switch {
	case n.Kind != yaml.ScalarNode:
		return 0, Errorf(n, "%s takes a number, not a list or a mapping; write one", name)
	case whole && (err != nil || x != math.Trunc(x) || strings.Contains(word, ",") || text.CouldGroup(word, '.')):
		return 0, Errorf(n, "%s is %s; write a whole number in plain digits, or a list as [1, 2]",
			name, text.Quote(n.Value))
	case err != nil:
		return 0, Errorf(n, "%s: %v", name, err)
	case x < lo:
		return 0, Errorf(n, "%s is %s; write at least %.10g", name, word, lo)
	case x > hi:
		return 0, Errorf(n, "%s is %s, above the limit; write at most %.10g", name, word, hi)
	case math.IsInf(x, 0):
		return 0, Errorf(n, "%s is infinite; write a finite number", name)
	}
	return x, nil
}
