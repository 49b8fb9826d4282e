package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/internal/story"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

// run is a trace to step through.
type run struct {
	Title, Ending string
	Notice        string
	Violated      bool
	Diagram       *diagram
	Initial       []explore.Change
	// Chosen is set if the run picks its initial state.
	Chosen bool
	Steps  []runStep
	Code   []excerpt
}

type runStep struct {
	Number int
	// Sentences after the first are shown at this step only, and else their Summary.
	Sentences, Summary []string
	// Lines has the addresses of the lines that ran, and Spans links to them.
	Lines   string
	Spans   []link
	Changes []explore.Change
	// Landmark is set if an operation or a fault begins or ends.
	Landmark, BeginsLoop bool
}

// Run is a trace to be drawn on its own.
type Run struct {
	Trace    *explore.Trace
	Violated bool
	// Erratum is what the trace shows, or nil.
	Erratum *proofs.Erratum
	// Notice is set if the model and the saved file tell different stories.
	Notice string
}

// WriteHTML writes a run as one page that needs no other file.
func (r Run) WriteHTML(w io.Writer, registry *proofs.Registry) error {
	s, err := newSite(registry)
	if err != nil {
		return err
	}
	s.notices = Notices{r.Trace: r.Notice}
	content := runPage{Erratum: r.Erratum, Run: s.run(r.Trace, r.Violated)}
	content.Heading = "A run of " + r.Trace.Origin.Protocol
	if r.Violated && r.Trace.Property != "" {
		content.Heading += " that violates “" + r.Trace.Property + "”"
	}
	if r.Erratum != nil {
		content.Heading, content.Repair = sentence(r.Erratum.Title), s.switched(*r.Erratum)
	}
	return s.render(w, "run-page", content.Heading, nil, content)
}

type runPage struct {
	Heading  string
	Evidence *evidence
	Erratum  *proofs.Erratum
	Repair   []excerpt
	Run      *run
}

func (s *site) run(trace *explore.Trace, violated bool) *run {
	if trace == nil {
		return nil
	}
	r := &run{
		Title: story.Printable(story.Title(trace)), Ending: story.Printable(story.Ending(trace)), Violated: violated,
		Notice:  s.notices[trace],
		Diagram: draw(trace, violated && len(trace.Steps) > 0), Initial: trace.Initial, Chosen: len(trace.Start) > 0,
	}
	ran, figures := map[string]bool{}, map[string]bool{}
	for i, step := range trace.Steps {
		sentences, summary := tell(step)
		r.Steps = append(r.Steps, runStep{
			Number: i + 1, Sentences: sentences, Summary: summary, Lines: strings.Join(step.Lines, " "), Spans: s.spans(step.Lines),
			Changes: linksLast(step.Changes), BeginsLoop: trace.Ending == explore.InLoop && i == trace.Loop,
			Landmark: slices.ContainsFunc(step.Events, isLandmark),
		})
		for _, address := range step.Lines {
			figure, _, _ := strings.Cut(address, ":")
			ran[address], figures[figure] = true, true
		}
	}
	cites, files := s.sources.margins(s.linesOf(func(figure *model.Figure) bool { return figures[figure.ID()] }))
	for _, file := range files {
		for _, e := range s.sources.declarations(file) {
			if s.sources.annotate(e, cites); e.citesAny(func(c cite) bool { return ran[c.Address] }) {
				r.Code = append(r.Code, e)
			}
		}
	}
	return r
}

func isLandmark(event explore.TraceEvent) bool { return event.Process != "" }

// tell is [story.Sentences] with a tick told as its time, and one sentence for a
// message that comes from many. It also sums up what follows the first sentence.
func tell(step explore.TraceStep) (sentences, summary []string) {
	events := step.Events
	step.Events = nil
	for i, e := range events {
		if before := events[max(0, i-1)]; i > 0 && e.Kind == "receive" && before.Kind == e.Kind && before.To == e.To && before.Message == e.Message {
			step.Events[len(step.Events)-1].Text += ", " + e.From
		} else {
			step.Events = append(step.Events, e)
		}
	}
	sentences = story.Sentences(step)
	arrivals := 0
	for i, e := range events {
		switch {
		case i == 0:
			if e.Kind == "tick" {
				sentences[0] = fmt.Sprint("time ", e.Time)
			}
		case isLandmark(e):
			summary = append(summary, e.Text)
		case e.Kind == "receive" || e.Kind == "forge":
			arrivals++
		}
	}
	if arrivals > 0 {
		summary = slices.Insert(summary, 0, "then "+plural(arrivals, "arrival"))
	}
	return sentences, summary
}

func (s *site) linesOf(wanted func(*model.Figure) bool) (lines []model.Line) {
	for _, paper := range s.registry.Papers {
		for _, figure := range paper.Figures {
			if wanted(figure) {
				lines = append(lines, figure.Lines()...)
			}
		}
	}
	return lines
}

// spans links to the first of each stretch of lines in one figure.
func (s *site) spans(addresses []string) (links []link) {
	for len(addresses) > 0 {
		figure, _, _ := strings.Cut(addresses[0], ":")
		end := slices.IndexFunc(addresses, func(address string) bool { return !strings.HasPrefix(address, figure+":") })
		if end < 1 {
			end = len(addresses)
		}
		links = append(links, link{story.Lines(addresses[:end]), s.lineLink(addresses[0]).Href})
		addresses = addresses[end:]
	}
	return links
}

// linksLast puts the state of processes first, since the events tell what the links carry.
func linksLast(changes []explore.Change) []explore.Change {
	return slices.SortedStableFunc(slices.Values(changes), func(a, b explore.Change) int {
		return strings.Count(a.Name, "→") - strings.Count(b.Name, "→")
	})
}

// switched returns the declarations that test an erratum's switch.
func (s *site) switched(erratum proofs.Erratum) (excerpts []excerpt) {
	switches := s.sources.Switches(erratum)
	paper := paperOf(erratum.ID)
	// A figure that extends another shares its code, whose margin needs each label once.
	cites, files := s.sources.margins(slices.DeleteFunc(
		s.linesOf(func(figure *model.Figure) bool { return paperOf(figure.ID()) == paper }),
		func(line model.Line) bool { return len(s.sources.Citations[line.String()]) == 0 },
	))
	for _, at := range switches {
		if !slices.Contains(files, at.File) {
			files = append(files, at.File)
		}
	}
	for _, file := range files {
		for _, e := range s.sources.declarations(file) {
			found := false
			for _, at := range switches {
				if e.has(at) {
					e.markSwitch(at)
					found = true
				}
			}
			if found {
				s.sources.annotate(e, cites)
				excerpts = append(excerpts, e)
			}
		}
	}
	return excerpts
}

// addRun gives a trace a page of its own, and returns the link to it.
func (s *site) addRun(id, heading string, trail []link, e evidence) (link, error) {
	path := pagePath(runs, id)
	e.Why = "" // the run's ending says it
	content := runPage{Heading: heading, Evidence: &e, Run: s.run(e.Trace, e.Verdict == explore.Violated)}
	return link{fmt.Sprintf("see the run (%s)", plural(len(e.Trace.Steps), "step")), s.up + path}, s.add(path, "run-page", heading, trail, content)
}
