package report

import (
	"strings"

	"github.com/regspec/regspec/cli/internal/listings"
)

// view is one listing of a figure.
type view struct {
	Heading, Reading string
	Blocks           []viewBlock
	Notes            []string
}

type viewBlock struct {
	listings.Block
	Code []viewRow
}

type viewRow struct {
	listings.Row
	Depth  int
	Tokens []piece
}

func (s *site) views(figure string) (views []view, err error) {
	for _, reading := range listings.Views {
		listing, err := s.lister.List(figure, reading)
		if err != nil {
			return nil, err
		}
		v := view{Heading: sentence(listing.View()), Reading: reading, Notes: listing.Notes}
		for _, block := range listing.Blocks {
			shown := viewBlock{Block: block}
			for _, row := range block.Rows {
				shown.Code = append(shown.Code, viewRow{row, len(row.Text) - len(strings.TrimLeft(row.Text, "\t")), highlight(row.Text)[0]})
			}
			v.Blocks = append(v.Blocks, shown)
		}
		views = append(views, v)
	}
	return views, nil
}
