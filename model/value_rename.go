package model

import (
	"fmt"
	"reflect"
)

// rename gives the servers in an addressable value their new names. It copies
// whatever the value shares with others before it changes that.
func (s *shape) rename(v reflect.Value, to func(ID) ID, depth int) {
	if !s.mayName {
		return
	}
	s.checkDepth(depth)
	switch s.form {
	case idForm:
		v.SetInt(int64(to(ID(v.Int()))))
	case structForm:
		for _, field := range s.fields {
			if field.shape.mayName {
				field.shape.rename(unlocked(v.Field(field.index)), to, depth)
			}
		}
	case listForm, setForm, perServerForm:
		s.renameElements(v, to, depth+1)
	case pointerForm:
		if !v.IsNil() {
			target := copyOf(v.Elem())
			s.elem.rename(target, to, depth+1)
			v.Set(target.Addr())
		}
	case interfaceForm:
		if v.IsNil() {
			return
		}
		if dynamic := shapeOf(v.Elem().Type()); dynamic.mayName {
			held := copyOf(v.Elem())
			dynamic.rename(held, to, depth)
			v.Set(held)
		}
	}
}

func (s *shape) renameElements(v reflect.Value, to func(ID) ID, depth int) {
	length := v.Len()
	if length == 0 {
		return
	}
	if v.Kind() == reflect.Slice {
		moved := reflect.MakeSlice(v.Type(), length, length)
		for i := range length {
			at := i
			if s.form == perServerForm {
				if at = to(Server(i)).Index(); at >= length {
					panic(fmt.Sprintf("a %s of length %d has an entry for %v and none for %v", s.name, length, Server(i), Server(at)))
				}
			}
			moved.Index(at).Set(v.Index(i))
		}
		v.Set(moved)
	}
	for i := range length {
		s.elem.rename(v.Index(i), to, depth)
	}
	if s.form == setForm {
		set, _ := reflect.TypeAssert[unordered](v) // the form says that it is one
		set.sortInPlace()
	}
}
