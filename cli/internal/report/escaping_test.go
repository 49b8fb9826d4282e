package report_test

import (
	"encoding/json"
	"html"
	"regexp"
	"strings"
	"testing"
	"unicode"

	"github.com/regspec/regspec/cli/internal/report"
	"github.com/regspec/regspec/explore"
)

var formats = []string{"text", "mermaid", "html", "json", "schedule"}

func checkPage(t *testing.T, name, page string) {
	t.Helper()
	if strings.Contains(page, "<img") || strings.Count(page, "</script>") != strings.Count(page, "<script>") {
		t.Errorf("%s has text that became markup", name)
	}
}

func checkTerminal(t *testing.T, name, text string) {
	t.Helper()
	if at := strings.IndexFunc(text, func(r rune) bool { return r != '\n' && !unicode.IsPrint(r) }); at >= 0 {
		t.Errorf("%s prints a control character at %.20q", name, text[at:])
	}
}

// mermaidLine is all that a diagram may hold. Its text has entities, and nothing else that Mermaid reads.
var mermaidLine = regexp.MustCompile(`^(sequenceDiagram|    ((de)?activate p\d+|loop for ever|end|` +
	`(participant p\d+ as|Note over p\d+(,p\d+)?:|p\d+(->>|-->>|--x)p\d+:) (#\d+;|[^#;:%<>&"{}$\x60])+))\n$`)

func checkMermaid(t *testing.T, diagram string) {
	t.Helper()
	for line := range strings.Lines(diagram) {
		if !mermaidLine.MatchString(line) {
			t.Errorf("Mermaid could misread %q", line)
		}
	}
}

func TestASpecificationsTextStaysText(t *testing.T) {
	enterSite(t, awkward)
	for path, page := range pagesOf(t, "site") {
		checkPage(t, path, page)
	}
	if !strings.Contains(html.UnescapeString(read(t, erratumPage)), "receives ACK"+awkward) {
		t.Error("the page has lost the message's name")
	}
	regspec(t, toy(awkward), 1, "explore", "toy", "--reading", "printed", "--trace", "bug.json")
	checkTerminal(t, "replay", regspec(t, toy(awkward), 1, "replay", "bug.json"))
	checkPage(t, "replay", regspec(t, toy(awkward), 1, "replay", "bug.json", "--format", "html"))
	diagram := regspec(t, toy(awkward), 1, "replay", "bug.json", "--format", "mermaid")
	if checkMermaid(t, diagram); !strings.Contains(diagram, "p3->>p1: 3. ACK#60;img src=x") {
		t.Errorf("the diagram has lost the message's name:\n%s", diagram)
	}
}

// Each string of a saved trace is spoilt in turn, for a run that shows a property and one that shows none.
func TestATraceFilesTextStaysText(t *testing.T) {
	t.Chdir(t.TempDir())
	saved := regspec(t, toy(""), 1, "replay", "toy/hasty", "--json")
	saved = strings.Replace(saved, `"protocol":`, `"reading": "printed", "protocol":`, 1)
	quoted, err := json.Marshal(awkward)
	if err != nil {
		t.Fatal(err)
	}
	drawn, refused := 0, 0
	for _, trace := range []string{saved, strings.Replace(saved, `"ending": "step"`, `"ending": "none"`, 1)} {
		seen := map[string]bool{}
		for _, at := range regexp.MustCompile(`"(\w+)": [\[\s]*("[^"]*")`).FindAllStringSubmatchIndex(trace, -1) {
			field := trace[at[2]:at[3]]
			if seen[field] {
				continue
			}
			seen[field] = true
			write(t, "trace.json", trace[:at[4]]+string(quoted)+trace[at[5]:])
			for _, format := range formats {
				status, out := run(toy(""), "replay", "trace.json", "--format", format)
				checkTerminal(t, field+" as "+format, out)
				if status == 2 {
					refused++
					continue
				}
				switch drawn++; format {
				case "html":
					checkPage(t, field, out)
				case "mermaid":
					checkMermaid(t, out)
				}
			}
		}
	}
	if drawn == 0 || refused == 0 {
		t.Errorf("%d drawn and %d refused, want some of each", drawn, refused)
	}
}

func TestSavedResultsTextStaysText(t *testing.T) {
	t.Chdir(t.TempDir())
	regspec(t, toy(awkward), 0, "check", "--out", "saved")
	surprised := strings.Replace(read(t, "saved/results.json"), `"claim":`, `"surprises": ["<img src=x>\u001b[2J"], "claim":`, 1)
	write(t, "saved/results.json", surprised)
	checkTerminal(t, "report", regspec(t, toy(""), 1, "report", "--from", "saved", "--out", "site"))
	front := read(t, "site/index.html")
	if checkPage(t, "the front page", front); !strings.Contains(front, "printed: &lt;img src=x&gt;") {
		t.Error("the front page does not show the surprise")
	}
}

func TestMermaidDrawsEachKindOfEvent(t *testing.T) {
	trace := &explore.Trace{
		Origin: explore.Origin{Protocol: "p"}, Property: "terminates", Why: "c1 waits", Ending: explore.InLoop, Loop: 1,
		Processes: []string{"c1", "end"}, Faulty: []string{"end"},
		Steps: []explore.TraceStep{
			{Events: []explore.TraceEvent{{Kind: "invoke", Process: "c1", Text: "c1 invokes read()"}, {Kind: "tick", Time: 1}}},
			{Events: []explore.TraceEvent{{Kind: "forge", From: "end", To: "c1", Message: "A"}, {Kind: "lose", From: "c1", To: "end", Message: "B"}}},
			{Rule: "c1 retries", Actor: "c1"},
			{Actor: "end", Events: []explore.TraceEvent{{Kind: "receive", From: "end", To: "c1", Message: "C"}, {Kind: "note", Text: "c1 decides"}}},
		},
	}
	const want = `sequenceDiagram
    participant p1 as c1
    participant p2 as end (faulty)
    Note over p1,p2: p
    Note over p1: 1. c1 invokes read()
    activate p1
    Note over p1,p2: 1. time 1
    loop for ever
    p2-->>p1: 2. A, made up
    p1--xp2: 2. B, lost
    Note over p1: 3. c1 retries
    p2->>p1: 4. C
    Note over p1: 4. c1 decides
    end
    Note over p1: has not returned
    deactivate p1
    Note over p1,p2: terminates#58; steps 2 to 4 repeat fairly, and c1 waits
`
	var got strings.Builder
	if err := (report.Run{Trace: trace}).WriteMermaid(&got); err != nil || got.String() != want {
		t.Errorf("%v:\n%s", err, &got)
	}
}

func TestErrataPageEscapesMarkdown(t *testing.T) {
	page, err := report.ErrataPage(toy(" a|b *c* <d> [e](f) my_ctr"))
	const row = `| [toy/hasty](#toyhasty) | flaw | a write returns early a\|b \*c\* \<d> [e\](f) my_ctr |`
	if err != nil || !strings.Contains(page, row+"\n| [toy/off-by-one]") || !strings.Contains(page, "\n### toy/hasty\n") {
		t.Errorf("%v:\n%s", err, page)
	}
}
