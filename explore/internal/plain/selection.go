package plain

import (
	"fmt"
	"slices"

	"github.com/regspec/regspec/model"
)

// Selection is the properties that were asked for by name, followed by their attachments.
type Selection struct {
	Properties []*model.Property
	Named      int
}

// SelectProperties validates a system, and looks its properties up.
func SelectProperties(sys *model.System, names []string) (s Selection, err error) {
	if err := sys.Validate(); err != nil {
		return s, err
	}
	add := func(p *model.Property) {
		if !slices.Contains(s.Properties, p) {
			s.Properties = append(s.Properties, p)
		}
	}
	for _, name := range names {
		p := sys.Property(name)
		if p == nil {
			return s, fmt.Errorf("the system declares no property %q (Setup.Watch declares the consistency levels)", name)
		}
		add(p)
	}
	s.Named = len(s.Properties)
	for i := 0; i < len(s.Properties); i++ {
		for _, attachment := range s.Properties[i].Attachments() {
			if attachment == nil || !slices.Contains(sys.Properties(), attachment) {
				return s, fmt.Errorf("the property %q (%s) has an attachment that this system did not declare", s.Properties[i].Name(), s.Properties[i].Site())
			}
			add(attachment)
		}
	}
	return s, nil
}
