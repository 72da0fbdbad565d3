package main

import (
	"cmp"
	"fmt"
	"go/types"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/exp/apidiff"
)

// breaks lists the incompatible changes from old to now.
//
// Package apidiff looks at one package at a time. So it takes a type that was
// renamed or moved behind an alias for another, and then does not look inside;
// and it ignores JSON keys. This file makes up for both.
func breaks(old, now api) (found []string) {
	for path, was := range old {
		is := now[path]
		if is == nil {
			found = append(found, path+": removed")
			continue
		}
		for _, change := range apidiff.Changes(was, is).Changes {
			_, both, _ := strings.Cut(change.Message, ": changed from ")
			from, to, retyped := strings.Cut(both, " to ")
			if !change.Compatible && (!retyped || now.resolve(is, from) != now.resolve(is, to)) {
				found = append(found, was.Name()+"."+change.Message)
			}
		}
		for _, name := range was.Scope().Names() {
			before, _ := was.Scope().Lookup(name).(*types.TypeName)
			after, _ := is.Scope().Lookup(name).(*types.TypeName)
			if before == nil || after == nil || !before.Exported() {
				continue
			}
			members := now.members(after.Type())
			for member, description := range now.members(before.Type()) {
				// A field that had no JSON key may gain one.
				if !strings.HasPrefix(members[member], strings.TrimSuffix(description, `"-"`)) {
					found = append(found, fmt.Sprintf("%s.%s.%s: was %s, is %s", was.Name(), name, member, description, cmp.Or(members[member], "gone")))
				}
			}
		}
	}
	slices.Sort(found)
	return found
}

var identifier = regexp.MustCompile(`(?:(\w[\w./-]*)\.)?(\pL[\pL\d_]*)`)

// resolve replaces each alias in a type, as written in a package, by what it stands for.
func (a api) resolve(in *types.Package, text string) string {
	return identifier.ReplaceAllStringFunc(text, func(word string) string {
		parts, p := identifier.FindStringSubmatch(word), in
		if parts[1] != "" {
			p = a[parts[1]]
		}
		if p != nil {
			if name, ok := p.Scope().Lookup(parts[2]).(*types.TypeName); ok {
				return types.Unalias(name.Type()).String()
			}
		}
		return word
	})
}

// members describes a type's exported methods, and its fields with their JSON keys.
func (a api) members(t types.Type) map[string]string {
	members := make(map[string]string)
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if method.Obj().Exported() {
			members[method.Obj().Name()] = a.resolve(nil, unnamed(method.Type()))
		}
	}
	a.addFields(members, t)
	return members
}

func (a api) addFields(members map[string]string, t types.Type) {
	s, _ := t.Underlying().(*types.Struct)
	for i := 0; s != nil && i < s.NumFields(); i++ {
		field := s.Field(i)
		key, _, _ := strings.Cut(reflect.StructTag(s.Tag(i)).Get("json"), ",")
		if field.Embedded() && key == "" {
			defer a.addFields(members, field.Type()) // Outer fields hide inner ones.
		}
		if field.Exported() && members[field.Name()] == "" {
			members[field.Name()] = fmt.Sprintf("%s with the key %q", a.resolve(nil, unnamed(field.Type())), cmp.Or(key, field.Name()))
		}
	}
}

// unnamed writes a type without the names of parameters, which may change.
func unnamed(t types.Type) string {
	f, ok := t.(*types.Signature)
	if !ok {
		return t.String()
	}
	list := func(vars *types.Tuple) (all []string) {
		for v := range vars.Variables() {
			all = append(all, unnamed(v.Type()))
		}
		return all
	}
	params := strings.Join(list(f.Params()), ", ")
	if f.Variadic() {
		params += " ..."
	}
	return fmt.Sprintf("func(%s) (%s)", params, strings.Join(list(f.Results()), ", "))
}
