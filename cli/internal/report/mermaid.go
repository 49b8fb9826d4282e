package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/internal/story"
)

// WriteMermaid writes a run as a Mermaid sequence diagram. Its arrows cannot
// slant, so a message is drawn when it arrives.
func (r Run) WriteMermaid(w io.Writer) error {
	trace := r.Trace
	m := &mermaid{processes: processes(trace), running: map[string]bool{}}
	if len(m.processes) == 0 {
		m.processes = []string{"system"}
	}
	m.WriteString("sequenceDiagram\n")
	for _, name := range m.processes {
		label := name
		if slices.Contains(trace.Faulty, name) {
			label += " (faulty)"
		}
		m.line("participant %s as %s", m.id(name), mermaidText(label))
	}
	m.note("", story.Title(trace))
	if r.Notice != "" {
		m.note("", r.Notice)
	}
	for i, step := range trace.Steps {
		if trace.Ending == explore.InLoop && i == trace.Loop {
			m.line("loop for ever")
		}
		m.step(i+1, step)
	}
	if trace.Ending == explore.InLoop {
		m.line("end")
	}
	for _, name := range m.processes {
		if m.running[name] {
			m.note(name, "has not returned")
			m.line("deactivate %s", m.id(name))
		}
	}
	if ending := story.Ending(trace); ending != "" {
		m.note("", ending)
	}
	_, err := io.WriteString(w, m.String())
	return err
}

type mermaid struct {
	strings.Builder
	processes []string
	running   map[string]bool
}

func (m *mermaid) line(format string, args ...any) { fmt.Fprintf(m, "    "+format+"\n", args...) }

// id names a process by its place, so that its own name is only ever text.
func (m *mermaid) id(process string) string {
	return fmt.Sprint("p", slices.Index(m.processes, process)+1)
}

// note is over one process, or over all.
func (m *mermaid) note(process, text string) {
	over := m.id(process)
	if !slices.Contains(m.processes, process) {
		over = fmt.Sprint("p1,p", len(m.processes))
	}
	m.line("Note over %s: %s", over, mermaidText(text))
}

func (m *mermaid) step(number int, step explore.TraceStep) {
	before, prefix := m.Len(), fmt.Sprint(number, ". ")
	acting := step.Actor // or, after a message has arrived, its receiver
	for _, event := range step.Events {
		if event.Kind == "receive" || event.Kind == "forge" {
			acting = event.To
		}
		if shaft, isArrival := map[string]string{"receive": "->>", "forge": "-->>", "lose": "--x"}[event.Kind]; isArrival {
			fate := map[string]string{"forge": ", made up", "lose": ", lost"}[event.Kind]
			m.line("%s%s%s: %s", m.id(event.From), shaft, m.id(event.To), mermaidText(prefix+event.Message+fate))
			continue
		}
		switch event.Kind {
		case "send":
		case "tick":
			m.note("", fmt.Sprint(prefix, "time ", event.Time))
		default:
			m.note(cmp.Or(event.Process, acting), prefix+event.Text)
		}
		if invokes := event.Kind == "invoke"; (invokes || event.Kind == "return") && m.running[event.Process] != invokes {
			m.running[event.Process] = invokes
			m.line("%s %s", map[bool]string{true: "activate", false: "deactivate"}[invokes], m.id(event.Process))
		}
	}
	if m.Len() == before {
		m.note(step.Actor, prefix+step.Rule)
	}
}

// mermaidText writes as an entity each character that Mermaid, or the Markdown
// round it, could take for syntax. Mermaid uses ﬂ, °, ¶ and ß to mark entities.
func mermaidText(text string) string {
	var safe strings.Builder
	for _, r := range story.Printable(text) {
		if unicode.IsLetter(r) && !strings.ContainsRune("ﬂß", r) || unicode.IsDigit(r) || strings.ContainsRune(" ()[],.'=@/+-_⊥⟨⟩→", r) {
			safe.WriteRune(r)
		} else {
			fmt.Fprintf(&safe, "#%d;", r)
		}
	}
	return safe.String()
}
