package report

import (
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/regspec/regspec/internal/story"
	"github.com/regspec/regspec/proofs"
)

// Sizes of a picture, in pixels.
const namesWidth, inset, lineHeight, captionLetter, swatchWidth, leastWidth = 44, 8, 20, 8, 44, 640

type caption struct {
	X, Y        int
	Class, Text string
}

// picture is a diagram that stands alone, with its legend and its ending.
type picture struct {
	Width, Height    int
	Title            string
	Diagram          *diagram
	Legend, Captions []caption
}

// WriteSVG writes a run's diagram as an image.
func (r Run) WriteSVG(w io.Writer) error {
	s, err := newSite(proofs.NewRegistry())
	if err != nil {
		return err
	}
	d := draw(r.Trace, r.Violated && len(r.Trace.Steps) > 0)
	p := &picture{Width: max(leastWidth, namesWidth+d.Width), Height: d.Height + lineHeight, Title: story.Printable(story.Title(r.Trace)), Diagram: d}
	x := inset
	key := func(class, text string) {
		width := swatchWidth + letterWidth*utf8.RuneCountInString(text)
		if x+width > p.Width {
			x, p.Height = inset, p.Height+lineHeight
		}
		p.Legend, x = append(p.Legend, caption{x, p.Height, class, text}), x+width
	}
	for i, kind := range d.Kinds {
		key(fmt.Sprint("k", i%colours), kind)
	}
	if d.Forged {
		key("forged", "made up by a faulty server")
	}
	p.Height += inset
	p.write(map[bool]string{true: "violation"}[r.Violated], story.Printable(story.Ending(r.Trace)))
	p.write("", r.Notice)
	p.write("legend", p.Title)
	p.Height += 2 * inset
	return s.templates.ExecuteTemplate(w, "picture", p)
}

// write adds a paragraph, which SVG does not wrap by itself.
func (p *picture) write(class, text string) {
	for i, word := range strings.Fields(text) {
		if last := len(p.Captions) - 1; i > 0 && captionLetter*utf8.RuneCountInString(p.Captions[last].Text+" "+word) < p.Width-2*inset {
			p.Captions[last].Text += " " + word
			continue
		}
		p.Height += lineHeight
		p.Captions = append(p.Captions, caption{inset, p.Height, class, word})
	}
}
