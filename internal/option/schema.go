package option

import (
	"math"
	"reflect"
	"strconv"
	"time"
)

// Schema is the part of JSON Schema that describes tagged structs.
type Schema struct {
	Dialect     string             `json:"$schema,omitempty"`
	Description string             `json:"description,omitempty"`
	Type        string             `json:"type,omitempty"`
	Enum        []string           `json:"enum,omitempty"`
	Minimum     *float64           `json:"minimum,omitempty"`
	Maximum     *float64           `json:"maximum,omitempty"`
	Items       *Schema            `json:"items,omitempty"`
	AnyOf       []*Schema          `json:"anyOf,omitempty"`
	Properties  map[string]*Schema `json:"properties,omitempty"`
	Required    []string           `json:"required,omitempty"`
	Open        *bool              `json:"additionalProperties,omitempty"`
}

// Described is a Custom type that provides its own schema.
type Described interface {
	Schema() *Schema
}

// Either accepts what any of the choices accepts.
func Either(choices ...*Schema) *Schema { return &Schema{AnyOf: choices} }

// OrList accepts one value or a list of them.
func OrList(s *Schema) *Schema { return Either(s, &Schema{Type: "array", Items: s}) }

// SchemaOf describes the mapping that Decode reads into a struct like target. With axes, any
// single value may be a list. A field that takes a node accepts anything until Refine says more.
func SchemaOf(target any, axes bool) *Schema {
	return structSchema(reflect.Indirect(reflect.ValueOf(target)).Type(), axes)
}

// Refine replaces the schema of a property, and keeps its description.
func (s *Schema) Refine(key string, with *Schema) {
	refined := *with
	refined.Description = s.Properties[key].Description
	s.Properties[key] = &refined
}

func structSchema(t reflect.Type, axes bool) *Schema {
	s := &Schema{Type: "object", Properties: map[string]*Schema{}, Open: new(false)}
	for _, f := range fieldsOf(t) {
		property := f.schema(f.Type)
		if axes && f.Type.Kind() != reflect.Slice {
			property = OrList(property)
		}
		property.Description = f.Tag.Get("doc")
		if f.Tag.Get("default") != "" {
			property.Description += " (default " + f.Tag.Get("default") + ")"
		}
		s.Properties[f.key] = property
		if f.Tag.Get("required") != "" {
			s.Required = append(s.Required, f.key)
		}
	}
	return s
}

func (f field) schema(t reflect.Type) *Schema {
	if described, ok := reflect.New(t).Interface().(Described); ok {
		return described.Schema()
	}
	switch kind := t.Kind(); {
	case t == nodeType:
		return &Schema{}
	case kind == reflect.Pointer:
		return f.schema(t.Elem())
	case kind == reflect.Struct:
		return structSchema(t, false)
	case kind == reflect.Slice:
		return OrList(f.schema(t.Elem()))
	case kind == reflect.Bool:
		return &Schema{Type: "boolean"}
	case t == reflect.TypeFor[time.Duration]():
		return &Schema{Type: "string"}
	case kind == reflect.String && len(f.enum()) == 0:
		// Decode takes a scalar's text, whatever YAML would make of it.
		return Either(&Schema{Type: "string"}, &Schema{Type: "number"}, &Schema{Type: "boolean"})
	case kind == reflect.String && f.takesCount():
		return Either(f.enumSchema(), f.schema(reflect.TypeFor[int]()))
	case kind == reflect.String:
		return f.enumSchema()
	default:
		s := &Schema{Type: "number"}
		if kind == reflect.Int {
			s.Type = "integer"
		}
		lo, hi := f.bounds()
		if !math.IsInf(lo, 0) {
			s.Minimum = &lo
		}
		if !math.IsInf(hi, 0) {
			s.Maximum = &hi
		}
		return s
	}
}

// enumSchema also accepts a word that is a number without its quotes.
func (f field) enumSchema() *Schema {
	s := &Schema{Enum: f.enum()}
	for _, word := range f.enum() {
		if v, err := strconv.ParseFloat(word, 64); err == nil {
			s = Either(s, &Schema{Type: "number", Minimum: &v, Maximum: &v})
		}
	}
	return s
}
