// Exported prints the names that the module in the working folder offers to other modules, one name a line.
//
// A package is printed as its import path, and a declaration as path.Name. A field or a method is printed as
// path.Type.Name. A type that other modules cannot name counts too if an exported declaration leads to it, because a
// caller can still use its fields and methods. Such a type is printed under its exported alias, if it has one.
package main

import (
	"fmt"
	"go/types"
	"log"
	"maps"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

func main() {
	log.SetFlags(0)
	config := &packages.Config{Mode: packages.NeedName | packages.NeedTypes | packages.NeedModule}
	loaded, err := packages.Load(config, "./...")
	if err != nil {
		log.Fatal(err)
	}
	if packages.PrintErrors(loaded) > 0 || len(loaded) == 0 {
		log.Fatal("the module's packages cannot be loaded; see that go build ./... succeeds")
	}
	l := lister{
		module: loaded[0].Module.Path,
		names:  map[string]bool{},
		listed: map[*types.TypeName]bool{},
	}
	for _, p := range loaded {
		if p.Name != "main" && !slices.Contains(strings.Split(p.PkgPath, "/"), "internal") {
			l.addPackage(p.Types)
		}
	}
	// Adding the members of one type may reach further types.
	for i := 0; i < len(l.reached); i++ {
		if name := l.reached[i]; !l.listed[name] {
			l.addMembers(name.Pkg().Path()+"."+name.Name(), name.Type())
		}
	}
	for _, name := range slices.Sorted(maps.Keys(l.names)) {
		fmt.Println(name)
	}
}

// lister collects the exported names of a module.
type lister struct {
	module string
	names  map[string]bool
	// reached has the module's types that exported declarations mention.
	reached []*types.TypeName
	// listed has the types whose fields and methods are among the names already.
	listed map[*types.TypeName]bool
}

func (l *lister) addPackage(p *types.Package) {
	l.names[p.Path()] = true
	for _, name := range p.Scope().Names() {
		object := p.Scope().Lookup(name)
		if !object.Exported() {
			continue
		}
		path := p.Path() + "." + name
		l.names[path] = true
		if _, isType := object.(*types.TypeName); isType {
			l.addMembers(path, object.Type())
		} else {
			l.reach(object.Type())
		}
	}
}

// addMembers adds the exported fields and methods of a type, with those that unexported embedded types promote.
func (l *lister) addMembers(path string, t types.Type) {
	t = types.Unalias(t)
	if named, ok := t.(*types.Named); ok {
		l.listed[named.Obj()] = true
	}
	add := func(member types.Object) {
		if member.Exported() {
			l.names[path+"."+member.Name()] = true
			l.reach(member.Type())
		}
	}
	receiver := t
	if !types.IsInterface(t) {
		receiver = types.NewPointer(t)
		l.reach(t.Underlying())
	}
	for method := range types.NewMethodSet(receiver).Methods() {
		if !isInherited(t, method.Index()) {
			add(method.Obj())
		}
	}
	for _, field := range fieldsOf(t, map[types.Type]bool{}) {
		add(field)
	}
}

// isInherited reports whether a method comes through an exported embedded field. That field's type lists the method.
func isInherited(t types.Type, index []int) bool {
	s, ok := t.Underlying().(*types.Struct)
	return ok && len(index) > 1 && s.Field(index[0]).Exported()
}

// fieldsOf returns the fields of a struct, and those that its unexported embedded structs promote.
func fieldsOf(t types.Type, seen map[types.Type]bool) (fields []*types.Var) {
	if pointer, ok := t.(*types.Pointer); ok {
		t = pointer.Elem()
	}
	s, ok := t.Underlying().(*types.Struct)
	if !ok || seen[t] {
		return nil
	}
	seen[t] = true
	for field := range s.Fields() {
		fields = append(fields, field)
		if field.Embedded() && !field.Exported() {
			fields = append(fields, fieldsOf(field.Type(), seen)...)
		}
	}
	return fields
}

// reach notes the module's named types within a type.
func (l *lister) reach(t types.Type) {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		if p := t.Obj().Pkg(); p != nil && strings.HasPrefix(p.Path()+"/", l.module+"/") {
			l.reached = append(l.reached, t.Obj())
		}
		for argument := range t.TypeArgs().Types() {
			l.reach(argument)
		}
	case *types.Map:
		l.reach(t.Key())
		l.reach(t.Elem())
	case interface{ Elem() types.Type }:
		l.reach(t.Elem())
	case *types.Signature:
		l.reach(t.Params())
		l.reach(t.Results())
	case *types.Tuple:
		for v := range t.Variables() {
			l.reach(v.Type())
		}
	case *types.Struct:
		for field := range t.Fields() {
			if field.Exported() {
				l.reach(field.Type())
			}
		}
	}
}
